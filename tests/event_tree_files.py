"""Small Open-PSA files with event trees."""

import re

from support import event, gate, number, refs, write

HOUSE = '<define-house-event name="h"><constant value="false"/></define-house-event>'
DATA = [
    gate("F", f"<or>{refs('a', 'c')}</or>"),
    gate("G", f"<or>{refs('b', 'c', 'h')}</or>"),
    event("a", '<parameter name="p"/>'),
    event("b", 0.2),
    event("c", 0.5),
    HOUSE,
    f'<define-parameter name="p">{number(0.1)}</define-parameter>',
]
SET_H = '<set-house-event name="h" direction="{}"><constant value="true"/></set-house-event>'


def model(*outer, inner=DATA, name="m.xml"):
    tree = f'<define-fault-tree name="t">{"".join(inner)}</define-fault-tree>'
    return write(name, "<opsa-mef>\n{}\n{}</opsa-mef>".format("\n".join(outer), tree))


def collect(name, failed=True):
    return (
        f"<collect-formula>{refs(name) if failed else f'<not>{refs(name)}</not>'}</collect-formula>"
    )


def times(value):
    return f"<collect-expression>{number(value)}</collect-expression>"


def end(name):
    return f'<sequence name="{name}"/>'


def fork(name, **paths):
    inner = "".join(f'<path state="{state}">{body}</path>' for state, body in paths.items())
    return f'<fork functional-event="{name}">{inner}</fork>'


def ask(name, works, fails):
    return fork(name, works=collect(name, False) + works, fails=collect(name) + fails)


def tree(start, name="T", initiator="I", item="", **sequences):
    ends = dict.fromkeys(re.findall('sequence name="(.*?)"', start), "") | sequences
    events = dict.fromkeys(re.findall('functional-event="(.*?)"', start))
    first = (
        f'<define-initiating-event name="{initiator}" '
        f'event-tree="{name}">{item}</define-initiating-event>'
    )
    return "".join(
        [
            first * bool(initiator),
            f'<define-event-tree name="{name}">',
            *(f'<define-functional-event name="{each}"/>' for each in events),
            *(
                f'<define-sequence name="{key}">{body}</define-sequence>'
                for key, body in ends.items()
            ),
            f"<initial-state>{start}</initial-state></define-event-tree>",
        ]
    )
