"""Settings of the Sphinx site."""

from docutils import nodes
from latex2mathml.converter import convert

import zetastein

project = "zetastein"
release = zetastein.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
templates_path = ["_templates"]
myst_heading_anchors = 2
myst_enable_extensions = ["dollarmath"]
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "exclude-members": "set_fit_request,set_score_request,set_output",
}
# The usual style drops an attribute's last underscore, and garbles several on one line.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
default_role = "literal"
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "examples",
    "within_subsection_order": "FileNameSortKey",
    "capture_repr": (),
    "download_all_examples": False,
    "run_stale_examples": True,
    "write_computation_times": False,
    "abort_on_example_error": True,
}
html_show_copyright = False
html_theme = "furo"
html_title = f"zetastein {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"


def setup(app):
    """Formulas become MathML, which browsers typeset with no script and no network."""

    def inline(writer, node):
        writer.body.append(convert(node.astext()))
        raise nodes.SkipNode

    def block(writer, node):
        writer.body.append(f'<div class="formula">{convert(node.astext(), display="block")}</div>')
        raise nodes.SkipNode

    app.add_html_math_renderer("mathml", (inline, None), (block, None))
