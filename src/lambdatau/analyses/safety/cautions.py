"""What is doubtful in a safety function's input."""

from collections.abc import Iterator

from lambdatau.analyses.safety.spec import SafetyFunctionSpec
from lambdatau.analyses.safety.translation import common_rate
from lambdatau.errors import Assumption, Problem, place_of
from lambdatau.model.number_format import shown


def about_input(name: str, spec: SafetyFunctionSpec) -> Iterator[Problem]:
    for subsystem, _ in spec.groups:
        whole, place = f"{name}.{subsystem.name}", place_of(subsystem.name)
        channels = spec.device_specs[subsystem.name]
        specs = [each for own in channels.values() for each in own.values()]
        if subsystem.installed > 1 and any(each.beta is None for each in specs):
            message = (
                f"'{whole}' is {subsystem.voting} but has no 'beta', so its channels share no "
                "common cause"
            )
            remedy = "That usually outweighs all else. Give 'beta'; 0 confirms that there is none."
            yield Assumption(message, remedy, place)
        elif len(channels) > 1 and (rate := common_rate(subsystem, "du")):
            message = (
                f"the unlike channels of '{whole}' fail together at {shown(rate, 3)} /h "
                "undetected, "
                "from beta and the geometric mean of their rates"
            )
            yield Assumption(
                message, "The least thorough of their tests is taken to find it.", place
            )
        for device, each in zip(subsystem.devices, specs, strict=True):
            yield from each._sheet.warnings if each.fmeda and each._sheet else ()
            if (
                device.type
                and device.du
                and not each.fmeda
                and each.dd is None
                and each.safe is None
            ):
                message = f"'{whole}' has only 'du', so its safe failure fraction is taken as 0"
                remedy = (
                    "That limits its SIL. Give 'dd' and 'safe'; or no 'type', to leave that "
                    "unchecked."
                )
                yield Assumption(message, remedy, place)
            proof, partial = each.proof_test, each.partial_test
            if device.du and not spec.per_hour and (not proof or proof.every > spec.life):
                message = f"'{whole}' has no proof test within its life of {spec.life:g} h"
                yield Assumption(message, "Give 'proof_test', as {every: 1 yr}.", place)
            if proof and partial and partial.every >= proof.every:
                message = f"the partial test of '{whole}' is no more frequent than its proof test"
                yield Problem(message, "Check that the two are not swapped.", place)
