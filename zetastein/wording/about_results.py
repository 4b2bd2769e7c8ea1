"""The notices about a p-value, a comparison or a study.

Each has a category, a statement and a remedy. `text.say` explains the templates.
"""

ABOUT_RESULTS: dict[str, tuple[str, str, str]] = {
    "blind-spot": (
        "validity",
        "Blind spot: the sample has {count:# observation} at xmin = {xmin} where the fit "
        "expects {expected:,.1f}, which is plainly incompatible, but the Stein statistic with "
        "`gamma=0` does not see it.",
        "Use `OmnibusZetaTest`, `KSTest` or `SteinZetaTest(gamma=2)`.",
    ),
    "missed-exponent": (
        "validity",
        "This test does not see that the fixed exponent is wrong: the sample has s = {s:.4g}, "
        "with a {confidence:.0%} interval from {low:.4g} to {high:.4g}.",
        "Use `OmnibusZetaTest`.",
    ),
    "little-power.bend": (
        "validity",
        "A {law} fits the bend that this test looks at, so it has almost no power.",
        "Use `OmnibusZetaTest`.",
    ),
    "little-power.start": (
        "validity",
        "With a searched xmin the Stein test has little power: it looks at the first values of "
        "the tail, which the search has chosen to fit.",
        "Use `OmnibusZetaTest` or `KSTest`.",
    ),
    "little-power.end": (
        "validity",
        "This test looks at the largest value, so with a searched xmax it has almost no power.",
        "Use `OmnibusZetaTest`.",
    ),
    "unconfirmed": (
        "validity",
        "This rejection is not confirmed. With a searched xmin every test rejects too often, "
        "because the search can start just below the true tail.",
        "Fix a tail beforehand, as with `xmin=Top(0.1)`, or bound where one can begin with "
        "`TailProfile`.",
    ),
    "marginal": (
        "validity",
        "This rejection is marginal: with a searched xmax in a sparse tail the test can reject "
        "about twice as often as its level says.",
        "Give xmax as a number, or use `OmnibusZetaTest`.",
    ),
    "poor-limit-law": (
        "validity",
        "The limit distribution is unreliable here: with n = {n:,} and s = {s:.3g}, the value "
        "{value:.0f} is expected only {expected:.2g} times, and the test may be far from its "
        "level.",
        "`Use ParametricBootstrap`.",
    ),
    "few-resamples": (
        "validity",
        "With so few resamples no sample could be rejected.",
        "Raise `n_resamples`.",
    ),
    "few-resamples.part": (
        "validity",
        "None of the {resamples:,} resamples is as extreme as the sample in one component test "
        "({part}), so more of them may reject it.",
        "Raise `n_resamples`.",
    ),
    "few-resamples.tail": (
        "validity",
        "With so few resamples no simulation can reject a tail.",
        "Raise `n_resamples`.",
    ),
    "few-resamples.adjusted": (
        "validity",
        "With {pvalues:,} p-values and {resamples:,} resamples, no simulated p-value can reach "
        "{level:g} once it is adjusted.",
        "Use at least {wanted:,} resamples.",
    ),
    "column-rejected": (
        "validity",
        "A {law} is rejected at the {level:g}% level for column {columns}.",
        "The summary() of each of tests_ has the details.",
    ),
    "estimator-unused": (
        "data",
        "{purpose} by likelihood, so only the support of {estimator} is used.",
        "Give an MLE.",
    ),
    "estimator-unused.stated": (
        "data",
        "{purpose} with s fitted, so the fixed s of {estimator} plays no part.",
        "To test it, use `OmnibusZetaTest(estimator=FixedExponent(s))`.",
    ),
    "rival-left-out": (
        "data",
        "Left out {names}: {bins} bins are too few to fit it.",
        "",
    ),
    "searched-support": (
        "validity",
        "Its support was searched, which the p-value and the intervals do not allow for, so the "
        "exponents may seem to differ when they do not.",
        "Fix a tail beforehand, as with `xmin=Top(0.1)`, or bound where one can begin with "
        "`TailProfile`.",
    ),
    "not-zeta": (
        "validity",
        "It is plainly not Zeta on its support: {finding}. Its exponent then means little.",
        "Compare the tails instead, with `estimator=TailExponent()`.",
    ),
    "not-zeta.regression": (
        "validity",
        "The counts are plainly not Zeta, given the covariates. A covariate that only scales them "
        "will then seem to change the exponent.",
        "Use `TailRegressor`.",
    ),
    "not-zeta.rejected": (
        "validity",
        "A Zeta distribution is rejected on its support ({pvalue}). A difference of scale will "
        "then seem to be one of the exponent.",
        "Compare the tails instead, with `estimator=TailExponent()`.",
    ),
    "no-exponent": (
        "validity",
        "Its tail is not shown to be a power law ({verdict}), so its exponent means little.",
        "",
    ),
    "no-exponent.regression": (
        "validity",
        "The tail of all rows together is no plain power law ({verdict}). Then s only describes "
        "how heavy the tail is near the threshold, and may change with the scale.",
        "",
    ),
    "sample-left-out": (
        "data",
        "It is left out of the comparison. {cause}",
        "",
    ),
    "redundant-column.constant": (
        "data",
        "The column {column:quoted} is constant, so it is left out, with the coefficient 0.",
        "",
    ),
    "redundant-column.collinear": (
        "data",
        "The column {column:quoted} is collinear with {others}, so it is left out, with the "
        "coefficient 0. The others then hold its effect too.",
        "Drop one of them; of a full set of categories, any one.",
    ),
    "redundant-column.in-support": (
        "data",
        "Among the rows with counts of {xmin:,} or more, the column {column:quoted} is constant or "
        "repeats others, as when a category has no rows there. It is left out, with the "
        "coefficient 0.",
        "Merge that category with another, or lower xmin.",
    ),
    "few-rows.column": (
        "validity",
        "The coefficient of {column:quoted} rests on about {n:# row}, so its p-value may be far "
        "too small.",
        "Pool a rare category with another, or take the logarithm of a skewed covariate.",
    ),
    "few-rows": (
        "validity",
        "There are only {n:,} rows in the support for {coefficients} coefficients, so the p-values "
        "of {columns} are rough.",
        "Use fewer columns or categories.",
    ),
    "few-clusters.regression": (
        "validity",
        "Too few clusters: the rows used weigh as {clusters:.1f} of equal size, so the standard "
        "errors may be too small. It takes {wanted}.",
        "",
    ),
    "separation": (
        "fit",
        "A group of rows, told apart by {columns}, lies wholly on xmin = {xmin:,}. Its exponent is "
        "infinite, so the fit has not converged, and has no p-values.",
        "Merge that category with another, or drop its rows.",
    ),
    "no-maximum.regression": (
        "fit",
        "The fit has not converged, and has no p-values. For some rows the exponent runs to a "
        "limit, as it does where a tail is too light or too short for a power law.",
        "Use fewer columns or categories, or another xmin.",
    ),
    "warp-speed.ksd": (
        "validity",
        "The null distribution of KSD depends strongly on s, so its warp-speed figures serve only "
        "for comparison with published ones.",
        "Use `method='bootstrap'` for its real power.",
    ),
    "warp-speed.steep": (
        "validity",
        "Samples from {name:quoted} have on average only {typical:.1f} observations above xmin. "
        "For such steep, small samples the warp-speed figures can be far from the real power.",
        "Use `method='bootstrap'`.",
    ),
    "untested-samples": (
        "validity",
        "{n:,} samples from {name:quoted} had fewer than two observations in a test's support. "
        "They count as not rejected.",
        "",
    ),
    "other-source": (
        "note",
        "The resamples are drawn from the maximum-likelihood fit (s = {s:.6g}), which keeps the "
        "level with this estimator.",
        "",
    ),
    "conditioned": (
        "note",
        "The resamples are conditioned on the largest value, which keeps the level.",
        "",
    ),
    "fewer-parts.classes": (
        "note",
        "The data are in bins, so only the component tests that need no exact values apply: "
        "{parts}.",
        "",
    ),
    "fewer-parts.bend": (
        "note",
        "The family fits a bend by itself, so only the other component tests apply.",
        "",
    ),
    "two-values": (
        "note",
        "A support of two values fits any sample exactly: there is nothing to test.",
        "",
    ),
    "few-resamples.files": (
        "validity",
        "With {pvalues:,} p-values and {resamples:,} resamples, no simulated p-value can reach "
        "{level:g} once it is adjusted.",
        "Use at least {wanted:,} resamples. Or choose {lenient}.",
    ),
    "odd-top.apart": (
        "validity",
        "No count lies between {rest_end:,} and {least:,}, with {n:# observation} above that gap. "
        "The tail below it would hardly leave one so wide.",
        "A total, a code for a missing value or a typing error does this: if so, remove it and "
        "run again. True counts so far out have a cause of their own, and belong in the paper "
        "beside an analysis of the rest.",
    ),
    "odd-top.heap": (
        "validity",
        "The counts pile up at their largest value, {value:,}, which occurs {n:,} times.",
        "If it is a cap, give the counts as a table of bins whose last is {value}+, and run "
        "again. If it is a code for a missing value, remove it.",
    ),
    "tiny-tail": (
        "validity",
        "The tail that is left has only {n:,} of the {total:,} observations, so it "
        "says little of the sample.",
        "`ZetaRange` says over what range a power law holds.",
    ),
}
