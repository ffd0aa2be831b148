"""The R calls that refit an analysis. Each model is a function in templates/replicate, with the plan's own keys."""

from collections.abc import Iterable
from typing import Any, cast

from reportgen.analysis.generalised import Generalised
from reportgen.analysis.method import Method
from reportgen.analysis.methods.logistic import Logistic
from reportgen.analysis.predictions import settled_value
from reportgen.plan.expressions import same_expression
from reportgen.plan.meaning import Grain
from reportgen.results import AVERAGE, spell
from reportgen.review.replicate.export import Export
from reportgen.review.replicate.r_text import Code, call

_FUNCTIONS = {
    "linear": "linear_regression",
    "repeated": "mixed_model",
    "mean-score": "mean_score",
    "proportions": "compare_proportions",
    "logistic": "logistic_regression",
    "ordinal": "ordinal_regression",
    "log-link": "log_link_regression",
    "predictors": "screen_predictors",
    "survival": "survival_analysis",
    "cace": "complier_effect",
    "bootstrap": "bootstrap_intervals",
    "rank": "rank_tests",
    "contingency": "contingency_tests",
    "paired": "paired_tests",
    "correlation": "correlations",
    "agreement": "limits_of_agreement",
    "sample-size": "sample_size",
}
# Keys that R takes as they stand, and keys that name columns.
_PLAIN = (
    *("covariance", "df", "information", "link", "proportional", "firth", "statistic", "interval", "resamples"),
    *("limits", "coverage", "constant_spread", "alpha", "power", "sides", "margin", "ratio", "attrition"),
    *("attrition_rule", "sd", "difference", "test", "baseline_count", "follow_up_count", "correlation", "proportions"),
    *("continuity", "imputation"),
)
_COLUMNS = ("where", "groups", "subgroup", "random", "cluster", "event", "received", "versus")


def analysis_call(name: str, export: Export, shown: bool) -> Code:
    plan = export.data.plan
    analysis = cast("Method", plan.analyses[name])
    models = analysis.models(plan)
    if unknown := [model.method for model in models if model.method not in _FUNCTIONS]:
        return call("not_repeated", name, f"the script has no R version of method {unknown[0]}")
    if any(isinstance(each, Generalised) and any(map(each.mixes_with, each.patterns)) for each in models):
        return call("not_repeated", name, "a covariate is an expression of a variable that a pattern names")
    key = analysis.key(name, plan, "")
    return call(
        "repeat_analysis",
        name,
        *(_model_call(model, export) for model in models),
        variable=key.variable or None,
        visit=key.visit or None,
        shown=None if shown else False,
    )


def _model_call(model: Method, export: Export) -> Code:
    plan, keys = export.data.plan, dict(model)
    if model.imputation:
        export.imputed.setdefault(model.imputation, set()).update(model.expressions(), _candidates(model, export))
    visits = tuple(visit for visit in model.visits(plan) if visit != AVERAGE)
    is_mixed = model.method == "repeated" or (model.method == "linear" and bool(model.random))
    arguments: dict[str, Any] = {key: keys.get(key) for key in _PLAIN}
    arguments |= {key: export.column(keys[key]) for key in _COLUMNS if keys.get(key)}
    arguments |= {key: _columns(keys[key], export) for key in ("candidates", "explain_by") if keys.get(key)}
    arguments |= {
        "visits": visits or None,
        "population": None if model.population == "randomised" else model.population,
        "confidence": model.confidence,
        "contrasts": None if model.contrasts == "reference" or plan.blinding == "pooled" else list(model.pairs(plan)),
        "interaction_test": model.interaction_test if model.subgroup else None,
        "selectors": model.adjust_from or None,
        "fill": _fill_rules(model, export) or None,
        "transform": keys.get("transform") and keys["transform"].model_dump(),
        "non_inferiority": model.non_inferiority and model.non_inferiority.model_dump(exclude={"measure"}),
        "stopping": model.stopping and model.stopping.standard_errors,
        "shift": model.shift and {"deltas": tuple(model.deltas()), "arms": tuple(model.shifted_arms(plan))},
        "tested": model.tested_measure(plan) if model.non_inferiority or model.stopping or model.shift else None,
        "renamed": model.reported_as(plan) or None,
        "keeps_missing_outcomes": model.models_missing_outcomes or None,
        "patterns": _patterns(model, export) or None,
        "landmarks": tuple(map(spell, keys.get("landmarks", ()))) or None,
        "within": keys.get("tolerance"),
        "profile": (isinstance(model, Logistic) and model.has_profile_intervals(plan)) or None,
        "arm_count": len(plan.arms.levels) if model.method == "sample-size" else None,
    }
    if is_mixed:
        arguments["covariance"] = keys.get("covariance", "independent")
        arguments["site_variance"] = model.random and f"Variance between levels of {model.labels(plan, model.random)}"
    if keys.get("covariance") == "random-slope":
        times = plan.visits.times if plan.visits else None
        arguments |= (
            {"visit_times": tuple(times[visit] for visit in visits)}
            if times and not keys["time"]
            else {"time": export.column(keys["time"])}
        )
    if weights := keys.get("weights"):
        adjust = _columns(weights.adjust, export)
        arguments["weights"] = {"adjust": adjust, "selectors": weights.adjust_from, "truncate": weights.truncate}
    function = Code("mixed_model" if is_mixed else _FUNCTIONS[model.method])
    return call("model", function, _formula(model, export, bool(visits)) if model.outcome else None, **arguments)


def _columns(expressions: Iterable[str], export: Export) -> tuple[str, ...]:
    return tuple(map(export.column, expressions))


def _formula(model: Method, export: Export, has_visits: bool) -> Code:
    interacts = has_visits and getattr(model, "arm_by_visit", True)
    crossed = ["arm", *["visit"] * interacts, *["subgroup"] * bool(model.subgroup)]
    terms = [" * ".join(crossed), *["visit"] * (has_visits and not interacts), *_columns(model.adjust, export)]
    return Code(f"{export.column(model.outcome)} ~ {' + '.join(terms) if model.compares_arms else '1'}")


def _candidates(model: Method, export: Export) -> list[str]:
    sources = (model, *(export.data.plan.analyses[name] for name in model.selectors()))
    return [text for source in sources for text in getattr(source, "candidates", ())]


def _fill_rules(model: Method, export: Export) -> list[dict[str, Any]]:
    covariates = dict.fromkeys((*model.covariates(), *_candidates(model, export)))
    rules = []
    for rule in model.fill:
        covered = [text for text in covariates if any(same_expression(text, each) for each in rule.variables)]
        if covered or not rule.variables:
            rules.append(
                {
                    "variables": _columns(covered, export) or None,
                    "regress_on": [_columns(texts, export) for texts in rule.regress_on] or None,
                    "within": _columns(rule.within, export) or None,
                }
            )
    return rules


def _patterns(model: Method, export: Export) -> list[dict[str, Any]]:
    grain, patterns = Grain(model.per(export.data.plan)), []
    for name, named in getattr(model, "patterns", {}).items():
        values = {export.column(text): settled_value(text, grain, named, export.data) for text in model.adjust}
        patterns.append({"name": name, "set": values})
    return patterns
