"""People scan old paper, so a word also gets the spellings that it once had, by rule."""

import re

Rule = tuple[str, str, float]
"""Pattern, replacement, and the older form's frequency as a share of today's."""

OLDER_SPELLINGS: dict[str, list[Rule]] = {
    "deu": [(r"(?<=[aeiouäöü])ss(?![aeiouäöü])", "ß", 0.1), (r"^(T|t)(?=eil|at|ät|ür|al|ier|or|un)", r"\1h", 0.005)],
    "fra": [(r"ai(s|t|ent)$", r"oi\1", 0.01), (r"(?<=..[ae]n)ts$", "s", 0.01), ("œ", "oe", 0.1)],
    "ron": [(r"(?<=.)â", "î", 0.03)],
    "rus": [("ё", "е", 1.0)],
    "dan": [("å", "aa", 0.01)],
    "lat": [("j", "i", 1.0), ("J", "I", 1.0), ("v", "u", 0.05), ("ae", "æ", 0.1), ("oe", "œ", 0.1)],
}
OLDER_FROM = 3e-7
"""Rarer words get no older form, which would be too rare to be worth its room."""

_STEM = "(?:^|ge|zu|[Uu]nter|[Ww]ohl|[Hh]aus)"
FRAKTUR: list[Rule] = [
    (r"(?<=[aeiouäöü])(?<![Aa]u)(?<![Ee]i)(?<!.[dg]e)ss(?![aeiouäöüp]|ch)", "ß", 1.0),
    (r"(?<=..ni)s$", "ß", 0.7),
    (r"^Ä", "Ae", 1.0),
    (r"^Ö", "Oe", 1.0),
    (r"^Ü", "Ue", 1.0),
    (r"(?<![Sst])([Tt])(?=eil|eidig|ätig|rän)|(?<=[^aks])(t)(?=um(?:$|s|e)|üm)", r"\1\2h", 0.7),
    (rf"({_STEM}[Tt])(?=[aä]t(?:$|e|s|k)|an(?:en)?$|u(?:e|ns?|t)?$|ür(?!k)|ier)", r"\1h", 0.7),
    (rf"({_STEM}[Tt])(?=[aä]l(?:$|e[^n]?|s)|or(?:$|[eh])|ör|eue?r|[uü]rm)", r"\1h", 0.7),
    (r"((?:^|ge|be|er|ver|[Hh]ei|[Vv]or|un)[Rr][aäoö]t)(?![htz]|io|iz)", r"\1h", 0.7),
    (r"([Mm][uü]t|^(?:ge|un)?[Nn][oö]t|[Ww][ei]rt)(?![htz]|io|iz)", r"\1h", 0.7),
    (r"(^[Ww][uü]t|[FfGg]lut|[Bb]lüt|[Mm]iet|[Hh]eimat|^[Aa]t(?=e?m))(?![htz])", r"\1h", 0.7),
    (r"((?:[Ff]r|[Dd]r)e(?=i(?!st))|[Zz]we(?=i(?![fg]))|(?:^|da|wo|vor|her|hier)[Bb]e(?=i(?![nßlc])))i", r"\1y", 0.3),
    (r"(^[Ss]e(?=i(?:n|en|d)?$)|^[Mm]e(?=in(?:ung|t))|..e(?=i(?:en)?$))i", r"\1y", 0.3),
    (r"(?<=...)(?<!verl)ier(?=(?:t|te[mnrs]?|en|end(?:e[mnrs]?)?|ung(?:en)?)$)", "ir", 0.8),
    (r"^K(?=o[lmnr]|a[nprt][aiot]..|ul|las|red|ur[is])", "C", 0.4),
    (r"^k(?=on[^n]|orr|om[bp]|ul)|(?<=[aeiou])k(?=t(?:$|[eiou]))", "c", 0.4),
    (r"^Z(?=en[ts]|i[grtv])", "C", 0.5),
    (r"(?<=[eio])z(?=i[anp]|ie[lr]|e[ns][st]|ember|eß)", "c", 0.4),
    (r"(?<=[Gg])i(?=bs?t$|b$|ng(?:en)?$)|(?<=[fh])i(?=ng(?:en)?$)", "ie", 0.4),
    (r"(?<=[Hh])i(?=lf[elrs])", "ü", 0.6),
    (r"(^[Tt]|get)([oö])t(?=$|e|ung)", r"\1\2dt", 0.8),
    (r"(?<=[Ss][aä])m(?=t)", "mm", 0.8),
    (r"(^W|[Mm](?=aß)|^Sch(?=ar(?:en)?$))a(?=re|ß|r$)", r"\1aa", 0.3),
    (r"(?<=[Bb]ro)t", "d", 0.5),
    (r"ß(?=e)|(?<=^blo)ß$", "ss", 0.1),
    (r"(?<=^blo)ß$", "s", 0.5),
    (r"(?<=[lnr])k", "ck", 0.03),
    (r"(?<=[lnr])z(?![uw])", "tz", 0.03),
    (r"(?<=au|.[lrn])f(?![fl])", "ff", 0.02),
]
"""German as it was printed until the reform of 1901. The last three rules are the eighteenth century's."""


def with_older_spellings(words: dict[str, float], rules: list[Rule]) -> dict[str, float]:
    """Add the older forms. Each rule also works on earlier rules' forms: konstruieren, konstruiren, construiren."""
    listed = dict(words)
    for pattern, replacement, share in rules:
        older = re.compile(pattern)
        for word, frequency in list(listed.items()):
            if frequency >= OLDER_FROM:
                listed.setdefault(older.sub(replacement, word), frequency * share)
    return listed
