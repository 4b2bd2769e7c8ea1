"""`python -m zetastein`."""

import sys

from zetastein.cli import main

if __name__ == "__main__":
    sys.exit(main())
