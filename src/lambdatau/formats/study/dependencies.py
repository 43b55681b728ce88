"""The `dependencies` section."""

from typing import ClassVar, Self

from pydantic import model_validator

from lambdatau.errors import place_of
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Events, Item, Probability, option
from lambdatau.model.dynamics import Dependency, Restriction


class DependencySpec(Item):
    rivals = (("trigger", "sequence", "exclusive"),)
    spellings: ClassVar = {
        "dependents?|dependants?|targets?|causes|affects": "List them under 'fails'.",
        "seq|order": "Write 'sequence', with a list.",
        "mutex": "Write 'exclusive', with a list.",
    }
    trigger: Events | None = option("The event or gate whose failure fails others.")
    fails: Events | None = option("Those others. They are failed for as long as the trigger is.")
    probability: Probability | None = option("That it fails them all; otherwise it fails none.")
    sequence: Events | None = option("Each can begin to fail only once the one before has failed.")
    exclusive: Events | None = option("While one of these is failed, no other can fail.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        members = self.sequence or self.exclusive
        if not (members or (self.trigger and self.fails)):
            remedy = "Give 'trigger' and 'fails'; or 'sequence'; or 'exclusive'."
            raise FieldError("this dependency is incomplete", remedy)
        if members and (self.fails or self.probability is not None):
            raise FieldError("'fails' and 'probability' go with a 'trigger'", "Remove them.")
        if members and (len(members) < 2 or len({*members}) < len(members)):
            raise FieldError("this needs two or more different events", "List each once.")
        if self.trigger and self.trigger[1:]:
            raise FieldError(
                "there can be only one trigger", "Put a gate over them, and name that."
            )
        return self

    def build(self, name: str) -> Dependency | Restriction:
        label, place = self.description, place_of(name)
        if self.trigger and self.fails:
            chance = 1.0 if self.probability is None else self.probability
            return Dependency(self.trigger[0], self.fails, chance, label, place)
        if self.sequence:
            return Restriction("sequence", self.sequence, label, place)
        return Restriction("exclusive", self.exclusive or (), label, place)
