"""What is said of the model's results, in the report and on the command line alike."""

from inventory.report.words import Words, pollutant_name, tonnes_text
from inventory.results.concentrations import Concentrations
from inventory.results.evaluation import Evaluation, Fit


def describe_results(summed: Concentrations, words: Words) -> str:
    what = words(
        "modelled_statistic",
        statistic=name_statistic(summed.statistic, words),
        species=pollutant_name(summed.species),
    )
    method = [words("by_arm2")] if summed.is_arm2 else []
    kind = {None: "no_background", "": "constant_background"}.get(summed.background_from, "daily_background")
    ug_m3 = f"{summed.table['background_ug_m3'].max():g}"
    return " ".join([what, *method, words(kind, stations=summed.background_from or "", ug_m3=ug_m3)])


def name_limits(summed: Concentrations, words: Words) -> str:
    """Empty where no limit applies."""
    return words("limits_of", standard=summed.standard.names[words.language]) if summed.limit_ug_m3 else ""


def cautions(summed: Concentrations, words: Words) -> list[str]:
    listed = {
        "results_partial": summed.missing_sectors,
        "results_stale": summed.stale_sectors,
        "results_groundless": summed.groundless_sectors,
    }
    texts = [words(key, sectors=", ".join(map(words, sectors))) for key, sectors in listed.items() if sectors]
    if summed.skipped_t > 0:
        texts.append(words("results_skipped", tonnes=tonnes_text(summed.skipped_t)))
    if summed.is_part_of_year and summed.statistic == "mean":
        texts.append(words("results_short", hours=f"{summed.hours:,}"))
    return texts


def verdict_text(fit: Fit, words: Words) -> str:
    return words(f"verdict_{fit.verdict}") + (f" {words('indicative')}" if fit.is_indicative else "")


def evaluation_cautions(evaluation: Evaluation, words: Words) -> list[str]:
    pairs = evaluation.pairs
    is_outside = pairs["basis"] == "outside"
    left_out = {
        "stations_outside": is_outside,
        "stations_no_months": pairs["modelled_ug_m3"].isna() & ~is_outside,
        "stations_no_year": ~pairs["station"].isin(evaluation.annual_pairs["station"]) & ~is_outside,
    }
    names = {key: pairs["station"][chosen].unique() for key, chosen in left_out.items() if chosen.any()}
    return [words(key, stations=", ".join(stations)) for key, stations in names.items()]


def name_statistic(statistic: str, words: Words) -> str:
    return words("period_means" if statistic == "mean" else statistic)
