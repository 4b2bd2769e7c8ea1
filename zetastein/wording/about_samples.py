"""The notices about a sample and its fit.

Each has a category, a statement and a remedy. `text.say` explains the templates.
"""

ABOUT_SAMPLES: dict[str, tuple[str, str, str]] = {
    "zeros": (
        "data",
        "Left out {n:# zero}: the distribution starts at 1.",
        "If these counts start at 0, `add 1 to all of them`.",
    ),
    "zeros.class": (
        "data",
        "Left out the {n:# observation} in the bin that holds 0: the distribution starts at 1.",
        "If these counts start at 0, `add 1 to all of them`.",
    ),
    "zeros.drawn": (
        "data",
        "Left out {n:,} zeros drawn by {name:quoted}.",
        "Shift it to start at 1 (scipy: loc=1), or test a family with `xmin=0`.",
    ),
    "tabulation": (
        "data",
        "This looks like a frequency table, as from value_counts(), with the values in its "
        "index. Only its counts were fitted.",
        "For the values, write fit(table.index, sample_weight=table). If the index names items "
        "such as words or ids, the fit is right, and fit(table.to_numpy()) gives it without "
        "this warning.",
    ),
    "histogram": (
        "data",
        "This looks like a histogram, as from networkx's degree_histogram or numpy's bincount, "
        "whose entry k counts the value k. Only its entries were fitted, less any zeros.",
        "For the values, write fit(range(len(h)), sample_weight=h). If it is a list of counts "
        "that start at 0, add 1 to them.",
    ),
    "ignored-y": (
        "data",
        "The second argument is y, which is ignored, so each value counted once.",
        "If it says how often each value occurs, write fit(values, sample_weight=counts). If y "
        "holds the counts and X their covariates, such as the year, use TailRegressor or "
        "ZetaRegressor.",
    ),
    "heaping": (
        "validity",
        "The counts heap on round numbers, as if rounded to {rounding}. That alone makes a test "
        "reject.",
        "Test them in the bins that such rounding makes: {setting}.",
    ),
    "sorted-folds": (
        "validity",
        "The held-out counts are sorted, and unlike those of the fit. Folds of a sorted sample "
        "hold different values, so their scores choose the wrong model.",
        "Shuffle them, with cv=KFold(shuffle=True).",
    ),
    "missing-glyphs": (
        "data",
        "matplotlib's font cannot draw {label:quoted}, so the picture spells out its code points.",
        "Name a font that has them as font.family, in matplotlib's settings.",
    ),
    "ranks": (
        "validity",
        "These values look like ranks. Ranks that come from sorting the same counts are no "
        "independent draws, so the p-value and the interval do not hold.",
        "Fit the frequencies themselves, one for each item; Zipf's rank exponent is then 1 / (s "
        "- 1).",
    ),
    "neighbours-alike": (
        "validity",
        "Neighbours in this list are alike, so its observations are not independent and a true "
        "distribution may be rejected.",
        "If they are in the order of observation, use {ordered}; if they come in groups, "
        "{clustered}. If the order means nothing, ignore this.",
    ),
    "few-clusters": (
        "validity",
        "Too few clusters: the observations used weigh as {clusters:.1f} of equal size, too few "
        "to trust the correction, so a true distribution may be rejected.",
        "It takes {wanted}: get more, or test each large one by itself.",
    ),
    "short-series": (
        "validity",
        "The series is too short for its memory: it has about {stretches:.0f} independent "
        "stretches, too few to trust the correction. A true distribution may be rejected, and a "
        "false one may pass.",
        "Get a longer one, and check that it is not sorted or drifting.",
    ),
    "short-series.bursts": (
        "validity",
        "The series is too short for its memory: its {n:,} values of {least:,} or more come in "
        "about {bursts:.0f} independent bursts, too few to trust the correction. A true "
        "distribution may be rejected, and a false one may pass.",
        "Get a longer one.",
    ),
    "two-candidates": (
        "data",
        "xmin=({low}, {high}) offers just these two candidates.",
        "For every value between them write xmin=range({low}, {beyond}); for these two alone, a "
        "list.",
    ),
    "short-tail": (
        "validity",
        "The searched tail has only {n} observations (xmin = {xmin}). With under {wanted}, "
        "estimates are rough and tests have little power.",
        "",
    ),
    "late-start": (
        "data",
        "The sample starts at {first:,}, far above xmin = {xmin:,}: the fit expects "
        "{expected:,.0f} observations below that.",
        "If smaller values were not recorded, as in a word list cut at a least count, set "
        "{setting}.",
    ),
    "common-divisor": (
        "data",
        "Every value is a multiple of {divisor:,}, which a {law} would hardly give.",
        "If they were counted or rounded in such units, divide them by {divisor} first.",
    ),
    "partial-score": (
        "validity",
        "score left out {n:# observation} of {total:,} that lie outside the support. Leaving "
        "out more always raises it, so it cannot choose xmin or xmax.",
        "Fix a tail beforehand, as with `xmin=Top(0.1)`, or bound where one can begin with "
        "`TailProfile`.",
    ),
    "huge-draws": (
        "data",
        "{n:,} draws are too large for a float and are returned as infinity.",
        "log_rvs gives their logarithms.",
    ),
    "unsettled-sum": (
        "validity",
        "The sum had not settled at {reach:g}, so this expectation may be infinite.",
        "",
    ),
    "no-maximum": (
        "fit",
        "{boundary}",
        "Do not rely on this fit: try another family, or another support.",
    ),
    "no-maximum.peaked": (
        "fit",
        "{boundary}",
        "Use another model for this sample, such as Poisson's.",
    ),
    "no-maximum.estimator": (
        "fit",
        "{boundary}",
        "Use `MLE` for this sample.",
    ),
    # Where a fit ended. These are its `boundary_`.
    "boundary": (
        "fit",
        "The fit lies on a boundary: {limit}.",
        "",
    ),
    "boundary.rounded": (
        "fit",
        "The fit lies so near a boundary that {name} rounds to {value:g}.",
        "",
    ),
    "boundary.end": (
        "fit",
        "Every observation equals {end}, which the limit {name} = {value:g} fits exactly.",
        "",
    ),
    "boundary.end-class": (
        "fit",
        "Every observation lies in the bin of {end}, which the limit {name} = {value:g} fits "
        "exactly.",
        "",
    ),
    "boundary.neighbours": (
        "fit",
        "The sample lies on one value or bin, or on two neighbours, which the family meets "
        "exactly only in a limit. The parameters are where the search for it ended.",
        "",
    ),
    "boundary.stopped": (
        "fit",
        "The search stopped before it found the maximum of the likelihood.",
        "",
    ),
    "boundary.no-optimum": (
        "fit",
        "{estimator} has no optimum here: its search ended at s = {s:.6g}.",
        "",
    ),
    "boundary.floor": (
        "fit",
        "The fit stopped at s = {s:g}, the least exponent that zetastein can compute with a "
        "cutoff. The sample is more peaked than that allows, so this is not the maximum of the "
        "likelihood.",
        "",
    ),
    "boundary.ridge": (
        "fit",
        "The likelihood keeps rising along a ridge, so the parameters are not identified one by "
        "one; the fit is where the search ended.",
        "",
    ),
    "boundary.no-cutoff": (
        "fit",
        "The fit lies on or next to the boundary z = 1: the sample shows no cutoff.",
        "",
    ),
    "stored": (
        "note",
        "{sentence}",
        "",
    ),
    "not-independent.degrees": (
        "note",
        "The degrees of one network are not independent, so the p-values and intervals are only "
        "approximate.",
        "",
    ),
    "not-independent.words": (
        "note",
        "The counts of the words of one text are not independent, so the p-values and intervals "
        "are only approximate.",
        "",
    ),
    "zeros.within-reach": (
        "data",
        "Left out {n:# zero}: the support starts at 1, so this is the distribution cut off at 0.",
        "If zeros could be observed, use `xmin=0`.",
    ),
    "on-a-bound": (
        "fit",
        "{boundary} The best {law} distribution may lie beyond it, and the standard errors do not "
        "hold there.",
        "Widen the bounds if the distribution allows that. Otherwise report the fit as that limit.",
    ),
    "neighbours-alike.season": (
        "validity",
        "Values {lag:,} places apart in this list are alike, as with a season, so its "
        "observations are not independent and a true distribution may be rejected.",
        "If they are in the order of observation, use {ordered}; if they come in groups, "
        "{clustered}. If the order means nothing, ignore this.",
    ),
}
