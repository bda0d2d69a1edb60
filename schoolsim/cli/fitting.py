"""What ``fit`` prints."""

import json

from schoolsim.assessment.result import Fit


def fit_text(fit: Fit, model: str, *, as_json: bool) -> str:
    if as_json:
        head = {"model": model, "converged": fit.converged, "status": fit.status, "reason": fit.reason}
        tests = {"diagnostics": json.loads(fit.diagnostics.to_json(orient="records"))} if len(fit.diagnostics) else {}
        return json.dumps(head | fit.details | tests, indent=2, allow_nan=False)
    line = f"{model}: {fit.status}" + (f": {fit.reason}" if fit.reason else "")
    return "\n".join(filter(None, [line, fit.summary, _diagnostics(fit)]))


def _diagnostics(fit: Fit) -> str:
    if (table := fit.diagnostics).empty:
        return ""
    words = table.assign(passed=table["passed"].map({True: "yes", False: "NO"})).fillna(
        {"series": "", "passed": "", "note": ""}
    )
    return "\n" + str(words.to_string(index=False, na_rep="", float_format="{:.3f}".format))
