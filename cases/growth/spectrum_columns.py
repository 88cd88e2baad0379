"""Judges what each column of a spectrum holds by its name, in the languages that spreadsheets come in."""

import re

from ..files.tabular.headings import name_words

# The word "frequency" is in no list, since it may be in hertz or be a count.
# The first role that has a word of the name is the column's. So "max count" is a count, and "peak load" a maximum.
_WORDS = {
    "time": "time times timestamp t zeit temps tiempo tempo tijd tid czas время 时间 時間 date datum s sec seconds "
    "minute minutes minuten hour hours",
    "running total": "exceedance exceedances cumulative cumulated cum total elapsed summenhaufigkeit kumuliert",
    "count": "count counts cycles n ni repeats repeat repetitions reps occurrences occurences anzahl zyklen lastspiele "
    "lastspielzahl schwingspiele lastwechsel haufigkeit ncycles ncyc nombre nb ciclos cicli cycli aantal циклы "
    "циклов 次数 循环次数 回数",
    "other": "temperature temp temperatur displacement position extension stroke weg strain dehnung crack start end",
    "range": "range ranges rng delta δ δs δσ δp δf ds dsigma schwingbreite spanne etendue rango intervalo размах",
    "amplitude": "amplitude amplitudes amp ampl alternating alt sa σa salt samp amplitud ampiezza "
    "spannungsamplitude lastamplitude амплитуда 幅值 振幅",
    "mean": "mean means average avg sm σm smean mittel mittelwert mittelspannung mittellast moyenne moy media medio "
    "gemiddelde среднее 均值 平均",
    "ratio": "r ratio verhaltnis spannungsverhaltnis rapport",
    "max": "max maximum maxima maximal maximale maximo massimo peak peaks high upper smax σmax pmax fmax sigmamax "
    "maxload maxstress oberspannung oberlast oben spitze pic pico picco макс максимум 最大 最大值 峰值",
    "min": "min minimum minima minimal minimale minimo valley valleys trough troughs low lower smin σmin pmin fmin "
    "sigmamin minload minstress unterspannung unterlast unten tal vallee creux valle мин минимум 最小 最小值 谷值",
    "load": "load loads stress stresses force sigma σ value values fraction factor nz g last kraft spannung wert "
    "charge contrainte effort carga tension esfuerzo tensao fuerza carico sforzo forza belasting spanning "
    "нагрузка напряжение 载荷 应力 荷重 応力",
    "index": "index idx i no nr # number point points step row id flight block level segment stufe cycle sample "
    "unnamed",
}
_ROLES = {role: frozenset(words.split()) for role, words in _WORDS.items()}
_SYMBOLS = {"s": "load", "sigma a": "amplitude", "σ a": "amplitude", "s a": "amplitude"}
_SYMBOLS |= dict.fromkeys(("sigma m", "σ m", "s m"), "mean") | {"pk pk": "range"}
_SYMBOLS |= dict.fromkeys(("half range", "semi range"), "amplitude")
_WITHIN_A_WORD = {"max": re.compile(r"max$|^max|peak"), "min": re.compile(r"min$|^min(?=s|l|f)|valley|trough")}
"""The extremes may also be part of a longer word, as in "Nzmax" and "PEAKLOAD"."""
# These say what a column holds only when they are its whole name: "S max" is no time, and "Load N" no count.
_ONLY_ALONE = frozenset(("t", "s", "sec", "seconds", "n", "r", "i", "g"))
_WITH_A_VALUE = re.compile(r"(?i)(?:mean|range|amplitude)[^\d,;]{0,10}\d")
_KIND_OF_TEST = re.compile(r"(?i)(?:variable|constant|zero)[ -](?:amplitude|mean)")


def role_of(name: str) -> str | None:
    """What a column with this name holds, such as "max" or "count". It is None for a name that is not known.

    The roles are the keys of `_WORDS`.
    """
    words = [word for word in name_words(name) if not word.isdigit()]
    phrase = " ".join(words)
    if phrase in _SYMBOLS:
        return _SYMBOLS[phrase]
    if re.search(r"peak to (?:peak|valley)", phrase) or re.search(r"(?i)max ?- ?\w?min", name[:200]):
        return "range"
    telling = set(words) - _ONLY_ALONE if len(words) > 1 else set(words)
    found = [role for role, known in _ROLES.items() if known & telling]
    if "max" in found and "min" in found:  # As in "peak/valley".
        return "load"
    if found[:1] == ["running total"] and "load" in found:
        return "load"
    if found:
        return found[0]
    joined = {role for role, pattern in _WITHIN_A_WORD.items() if any(map(pattern.search, words))}
    return joined.pop() if len(joined) == 1 else None


def is_known(name: str) -> bool:
    """Whether a column's name says what it holds."""
    return role_of(name) is not None


def speak_of_cycles(remarks: list[str]) -> bool:
    """Whether titles or comments name the parts of a cycle: a mean, and a range or an amplitude.

    A remark that gives a value, as "mean 50 MPa" does, describes the whole spectrum and not a column, so it is left
    out.
    """
    starts = [remark[:200] for remark in remarks]
    words = {
        word for each in starts if not _WITH_A_VALUE.search(each) for word in name_words(_KIND_OF_TEST.sub("", each))
    }
    return bool(words & (_ROLES["range"] | _ROLES["amplitude"]) and words & _ROLES["mean"])


def names_a_kind_of_test(remark: str) -> bool:
    """Whether a remark has a phrase such as "variable amplitude", which describes a test and names no column."""
    return bool(_KIND_OF_TEST.search(remark))
