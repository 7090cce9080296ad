"""The model against the stations."""

from collections.abc import Mapping

from inventory.report.plane import rounded
from inventory.report.result_words import evaluation_cautions, verdict_text
from inventory.report.section import Section
from inventory.report.words import Words
from inventory.results.evaluation import Evaluation


def section(evaluations: Mapping[str, Evaluation], say: Words) -> Section:
    shown, plots = {}, {}
    for pollutant, evaluation in evaluations.items():
        annual, pairs = evaluation.annual, evaluation.annual_pairs
        monthly = [(say("monthly_means_at", station=name), fit) for name, fit in evaluation.monthly.items()]
        shown[pollutant] = {
            "verdict": verdict_text(annual, say),
            "fits": [(say("annual_means"), annual), *monthly],
            "cautions": evaluation_cautions(evaluation, say),
        }
        plots[pollutant] = {
            "stations": pairs["station"].tolist(),
            "modelled": rounded(pairs["modelled_ug_m3"]),
            "observed": rounded(pairs["observed_ug_m3"]),
            "slope": annual.slope,
            "background": annual.background_ug_m3,
        }
    return Section("evaluation", {"shown": shown}, plots)
