"""The ranking of the four fits."""

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure
from vectorsweep._contract.records import Answer, Story
from vectorsweep._stages.incidence_curve import STEP


def tell(results: Results) -> Story:
    fits = results.facts(STEP)
    ranks = [f"{row.description} ({figure(row.selection_score)})" for row in fits.ranking]
    text = f"By selection score on {fits.file}, importation ranks: {', '.join(ranks)}."
    return Story(
        [text],
        ["The incidence curve and its score are those of Gutierrez and Morales-Butler."],
        answer=Answer(3, text, "incidence_curves"),
    )
