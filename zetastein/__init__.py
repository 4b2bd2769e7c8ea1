"""Do these counts follow a Zeta (Zipf, discrete power) law?

The public names are those of `__init__.pyi`, and of the `alternatives` and `plotting` modules. They
are imported on first use, so that the command line's help need not wait for scikit-learn.
"""

import lazy_loader

from zetastein.legacy import keep_old_paths

__version__ = "0.5.0"

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("alternatives", "plotting")]

keep_old_paths()
