"""A report as one HTML page that loads nothing. Every piece of text is escaped."""

import base64
import io
import os
from html import escape

from zetastein.exceptions import import_extra
from zetastein.studies.report.facts import Facts
from zetastein.studies.report.paragraph import methods_and_results, works_cited
from zetastein.studies.report.pictures import Picture, pictures_of
from zetastein.studies.report.sentences import answer, evidence, origin_rows
from zetastein.wording.text import printable, spelled

# In inches. At the width of a phone its labels are still legible.
_PICTURE = (4.6, 4.4)
# Every rule is under one class, so that a notebook's own style is left alone.
_STYLE = """
.zetastein { font: 1rem/1.5 system-ui, sans-serif; max-width: 58rem; margin: auto;
  overflow-wrap: anywhere; }
.zetastein h1 { font-size: 1.3rem; }
.zetastein h2 { font-size: 1.1rem; break-after: avoid; }
.zetastein .answer { font-size: 1.15rem; border-left: 4px solid #0072b2; padding-left: 1rem; }
.zetastein .pictures { display: flex; flex-wrap: wrap; gap: 1rem; }
.zetastein figure { flex: 1 1 18rem; margin: 0; break-inside: avoid; }
.zetastein img { width: 100%; background: white; }
.zetastein figcaption { font-size: 0.85rem; }
.zetastein dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.3rem 1rem; }
.zetastein dt { font-weight: 600; float: none; width: auto; }
.zetastein dd { margin: 0; float: none; width: auto; break-inside: avoid; }
@media (max-width: 30rem) {
  .zetastein dl { display: block; }
  .zetastein dd { margin-bottom: 0.6rem; }
}
@media print { .zetastein { font-size: 10pt; } }
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def whole_page(facts: Facts, in_flags: bool) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{escape(_title(facts))}</title>\n</head>\n"
        f'<body style="margin: 1rem">\n{fragment(facts, in_flags)}\n</body>\n</html>\n'
    )


def fragment(facts: Facts, in_flags: bool = False) -> str:
    rows = spelled(origin_rows(facts) + evidence(facts), in_flags)
    terms = "\n".join(f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>" for label, text in rows)
    works = "".join(f"<li>{escape(work)}.</li>\n" for work in works_cited(facts))
    return "\n".join(
        [
            f'<style>{_STYLE}</style>\n<article class="zetastein">',
            f"<h1>{escape(_title(facts))}</h1>",
            f'<p class="answer">{escape(answer(facts))}</p>',
            f'<div class="pictures">{_figures(facts)}</div>',
            f"<h2>The evidence</h2>\n<dl>\n{terms}\n</dl>",
            f"<h2>For a paper</h2>\n<p>{escape(methods_and_results(facts))}</p>",
            f"<h2>References</h2>\n<ul>\n{works}</ul>" if works else "",
            "</article>",
        ]
    )


def _title(facts: Facts) -> str:
    name = facts.origin and printable(os.path.basename(facts.origin[0]))
    subject = f"the counts in {name}" if name else "these counts"
    return f"Do {subject} follow a power law?"


def _figures(facts: Facts) -> str:
    try:
        return "\n".join(map(_figure, pictures_of(facts)))
    except ImportError as error:
        return f"<p>There are no pictures. {escape(str(error))}</p>"


def _figure(picture: Picture) -> str:
    """As an image, since the identifiers of two inline drawings would clash."""
    drawing = io.BytesIO()
    # With a fixed salt and no date, the same report gives the same bytes.
    with import_extra("matplotlib.style", "plot").context(
        ["default", {"svg.hashsalt": "zetastein"}]
    ):
        figure = import_extra("matplotlib.figure", "plot").Figure(_PICTURE, layout="constrained")
        picture.draw(figure.add_subplot())
        figure.savefig(drawing, format="svg", dpi=200, metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"
    words = escape(picture.description)
    caption = f'<figcaption aria-hidden="true">{words}</figcaption>'
    return f'<figure><img src="{source}" alt="{words}">{caption}</figure>'
