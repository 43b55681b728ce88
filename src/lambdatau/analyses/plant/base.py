"""What the analyses of a production, a crew and a store have in common."""

from lambdatau.analyses.base import Analysis, ItemSpec
from lambdatau.model.plant import Plant


class PlantAnalysis(Analysis[ItemSpec]):
    @property
    def _plant(self) -> Plant:
        assert self.study.system_model.plant
        return self.study.system_model.plant
