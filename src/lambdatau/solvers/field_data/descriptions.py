"""Groups descriptions of failures that differ only in their wording."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

_FILLERS = "a an the of on in at is was were has had been be its found to and"
_SHORT = {
    "pwr": "power",
    "sply": "supply",
    "xmtr": "transmitter",
    "rcvr": "receiver",
    "brg": "bearing",
    "vlv": "valve",
    "temp": "temperature",
    "ckt": "circuit",
    "mtr": "motor",
    "assy": "assembly",
}
_SAME = {
    "failure": "fail",
    "leakage": "leak",
    "leaky": "leak",
    "blown": "blow",
    "blew": "blow",
    "broken": "break",
    "broke": "break",
    "burnt": "burn",
    "worn": "wear",
    "faulty": "fault",
}
_OPPOSITES = "un", "in", "non", "dis", "de", "over", "under", "out"  # as the starts of words
_SHORTEST_CORRECTED, _MOST_CORRECTED = 6, 2000


def _stem(word: str) -> str:
    word = _SHORT.get(word, word)
    word = _SAME.get(word.removesuffix("s"), word)
    stem = re.sub(r"(?<=...)(ing|ed|es|(?<!s)s|e)$", "", word)
    return re.sub(r"(?<=..)([bgmnpt])\1$", r"\1", stem)


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", text.casefold())
    # A lone letter after a word names one of several, as in 'pump A'.
    return [
        _stem(w)
        for i, w in enumerate(words)
        if w not in _FILLERS.split() or (w == "a" and i == len(words) - 1)
    ]


def _corrections(counts: Counter[str]) -> dict[str, str]:
    """For each rare word that is one slip away from a much commoner one, that word."""
    long = [w for w, _ in counts.most_common() if w.isalpha() and len(w) >= _SHORTEST_CORRECTED]
    found = {}
    for word in long[:_MOST_CORRECTED]:
        common = [w for w in long[:200] if counts[w] >= 3 * counts[word] and w[0] == word[0]]
        for near in get_close_matches(word, common, 1, 0.85):
            if not word.startswith(_OPPOSITES) and abs(len(near) - len(word)) < 2:
                found[word] = near
    return found


def fits(pattern: str, text: str) -> bool:
    """Whatever the case. `*` stands for any text."""
    return fnmatchcase(
        text.casefold().rstrip("."), pattern.casefold().rstrip(".").replace("[", "[[]")
    )


def same_words(first: str, second: str) -> bool:
    return sorted(_words(first)) == sorted(_words(second))


def grouped(descriptions: Iterable[str], given: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Each description, with the name of its group: the user's, or else its commonest wording.

    Case, punctuation, filler words, endings, a few abbreviations and slips of spelling do not
    count. Nor does the order of the words, unless there are several numbers or letters among them.
    """
    counts = Counter(descriptions)
    words = {text: _words(text) for text in counts}
    vocabulary = Counter[str]()
    for text, own in words.items():
        vocabulary.update(dict.fromkeys(own, counts[text]))
    corrections, names, found = _corrections(vocabulary), dict[tuple[str, ...], str](), {}
    for text, _ in counts.most_common():
        own = [corrections.get(word, word) for word in words[text]]
        labels = [word for word in own if len(word) == 1 or not word.isalpha()]
        key = tuple(own if labels[1:] else sorted(own)) or (text,)
        chosen = (
            name for name, patterns in given.items() if any(fits(each, text) for each in patterns)
        )
        found[text] = next(chosen, None) or names.setdefault(key, text)
    return found
