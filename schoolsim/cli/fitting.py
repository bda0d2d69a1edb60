"""What ``fit`` prints."""

import json

from schoolsim.assessment.result import Fit


def fit_text(fit: Fit, model: str, *, as_json: bool) -> str:
    if as_json:
        head = {"model": model, "converged": fit.converged, "status": fit.status, "reason": fit.reason}
        return json.dumps(head | fit.details, indent=2, allow_nan=False)
    return "\n".join(filter(None, [f"{model}: {fit.status}" + (f": {fit.reason}" if fit.reason else ""), fit.summary]))
