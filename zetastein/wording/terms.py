"""What a thing is called in Python, and on the command line."""

import ast
import shlex

_ON_THE_COMMAND_LINE = {
    "compare(test=True)": "zetastein compare --test",
    "compare()": "zetastein compare",
    "test=True": "--test",
    "summary(all_rows=True)": "--all-rows",
    "TailExponent": "the tail exponent of zetastein tail",
    "TailExponent.return_level": "zetastein predict",
    "TailRegressor": "--model tail",
    "estimator=TailExponent()": "--tail",
    "TailProfile": "zetastein tail",
    "ZetaRange": "zetastein range",
    "OmnibusZetaTest": "--test omnibus",
    "OmnibusZetaTest(estimator=FixedExponent(s))": "zetastein test --exponent",
    "SteinZetaTest(gamma=2)": "--gamma 2",
    "SteinZetaTest": "--test stein",
    "KSTest": "--test ks",
    "HenzeCvMTest": "--test cvm",
    "ScanTest": "--test scan",
    "AsymptoticNull": "--asymptotic",
    "Use ParametricBootstrap": "Leave out --asymptotic",
    "Use ParametricBootstrap instead": "Leave out --asymptotic",
    "use ParametricBootstrap": "leave out --asymptotic",
    "MLE": "--estimator mle",
    "MLE(family='zeta')": "--estimator mle --family zeta",
    "SteinMoments()": "--estimator moments",
    "MinimumDistance": "--estimator",
    "FixedExponent": "--exponent",
    "Ordered(values)": "--ordered",
    "Clustered(values, labels)": "--clusters COLUMN",
    "xmin=Top(0.1)": "--top 0.1",
    "add 1 to all of them": "add 1 to all of them with --shift 1",
    "Raise max_n, or choose": "Choose",
    "max_n": "n",
}
# The arguments that have a flag. It has their name, unless one is given here.
_FLAGS = {
    **{
        name: f"--{name.replace('_', '-')}"
        for name in (
            *("column", "weights", "shift", "occurrences", "header", "delimiter", "decimal"),
            *("comments", "encoding", "sheet", "degrees", "quotes", "closed", "ordered"),
            *("clusters", "sum_by", "by", "network", "xmin", "xmax", "family", "method", "beta"),
            *("ignore", "totals", "split", "each", "gamma", "bandwidth", "significance", "factor"),
            *(
                "confidence",
                "missing",
                "categorical",
                "top_coded",
                "round_digits",
                "round_multiple",
            ),
        )
    },
    "n_resamples": "--resamples",
    "n_replications": "--replications",
    "n_jobs": "--jobs",
    "k": "--at-least",
    "period": "--once-in",
}
RESAMPLERS_IN_WORDS = {
    "AsymptoticNull": "the limit distribution",
    "ParametricBootstrap": "the bootstrap",
    "SequentialBootstrap": "the sequential bootstrap",
}


def flag_of(argument: str) -> str:
    """An argument with no flag keeps its name."""
    return _FLAGS.get(argument, argument)


def flag_with(argument: str, value: object) -> str:
    """As it would be typed in a shell."""
    flag = _FLAGS[argument]
    if isinstance(value, bool):
        return flag if value else f"--no-{flag[2:]}"
    if isinstance(value, list):
        return " ".join(flag_with(argument, each) for each in value)
    typed = "tab" if value == "\t" else str(value)
    # After a blank, a value such as -x would be taken for another flag.
    return f"{flag}{'=' if typed.startswith('-') else ' '}{shlex.quote(typed)}"


def in_flags(term: str) -> str:
    """A term of the table above, an argument such as `xmin=`, or one such as `header=False`."""
    if term in _ON_THE_COMMAND_LINE:
        return _ON_THE_COMMAND_LINE[term]
    argument, _, value = term.partition("=")
    return flag_with(argument, ast.literal_eval(value)) if value else _FLAGS[argument]


def options_of(term: str) -> tuple[str, ...]:
    """What to type, for a term that is a whole remedy. A bare flag or a placeholder is none."""
    words = in_flags(term).removeprefix("add 1 to all of them with ")
    is_whole = not term.endswith("=") and not words.endswith(
        ("COLUMN", "--estimator", "--exponent")
    )
    return tuple(shlex.split(words)) if words.startswith("--") and is_whole else ()
