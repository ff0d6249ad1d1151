"""Which encoding a text file is in."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice, pairwise

from trialbridge.language import _, quoted
from trialbridge.tables.questions import Question
from trialbridge.tables.spelling import excerpt

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("àâçéèêëîïôùûüœ", "äöüßé", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", "áéëïöüè")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",)
_ALPHABETS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1250": _CENTRAL,
    "cp850": _WESTERN,
    "cp1254": ("çğıöşüİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp1251": _CYRILLIC,
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
    "cp1255": ("אבגדהוזחטיךכלםמןנסעףפץצקרשת",),
    "cp1256": ("".join(map(chr, range(0x621, 0x64B))),),
}
_USUAL_SIGNS = "µ°²³±×€£§–—‘’“”„«»…·≤≥½ºª®\u00a0"
_WORD = re.compile(rb"(?<=\d)[\x80-\xff]\d|[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
WORDS_JUDGED = 400
MOSTLY_UTF8 = "mostly-utf-8"
"""UTF-8 with stray Western letters, as joining two exports leaves it."""


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error(MOSTLY_UTF8, _as_western)


def new_decoder(encoding: str) -> codecs.IncrementalDecoder:
    if encoding == MOSTLY_UTF8:
        return codecs.getincrementaldecoder("utf-8")(MOSTLY_UTF8)
    return codecs.getincrementaldecoder(encoding)()


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:4000:2], start[1:4000:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 3 and low.count(0) <= len(low) / 50:
            return encoding
    return None


def foreign_words(block: bytes) -> set[bytes]:
    """Some of the words in `block` that are not plain ASCII."""
    lines = (line for line in block.splitlines() if not line.isascii())
    return {word for line in islice(lines, WORDS_JUDGED) for word in _WORD.findall(line)}


def likely_code_pages(words: set[bytes], bytes_used: bytes) -> tuple[str, ...]:
    """The code pages in which the words look most like some language's. Several mean a real doubt."""
    sample = sorted(words)[:WORDS_JUDGED]
    oddities = {}
    for page, alphabets in _ALPHABETS.items():
        try:
            bytes_used.decode(page)
        except UnicodeDecodeError:
            continue
        spelled = [word.decode(page) for word in sample]
        oddities[page] = sum(_strange_letters(word, alphabets) + 4 * _odd_joins(word) for word in spelled)
    best = min(oddities.values())
    western = oddities.get("cp1252", math.inf)
    # By far the commonest, so it wins a tie; the account of the file says that it was a judgement.
    if western == best <= len(sample):
        return ("cp1252",)
    close = 1.5 * best + 2
    pages = [page for page in sorted(oddities, key=oddities.__getitem__) if oddities[page] <= close]
    if best > len(sample) and "cp1252" in oddities:
        pages.append("cp1252")
    return tuple(dict.fromkeys(pages))


def _strange_letters(word: str, alphabets: tuple[str, ...]) -> int:
    """Letters beyond the one language that fits the word best, and more so those of none of them."""
    letters = [each for each in word if not (each.isascii() or each in _USUAL_SIGNS)]

    def outside(alphabet: str) -> int:
        return sum(each not in alphabet and each.lower() not in alphabet for each in letters)

    return min(map(outside, alphabets)) + 3 * outside("".join(alphabets))


def asian_code_pages(lines: bytes) -> list[str]:
    """The Chinese, Japanese and Korean code pages that the lines could be in, the likeliest first."""
    from charset_normalizer import from_bytes

    pages = ["cp932", "gb18030", "cp949", "big5"]
    matches = from_bytes(lines, cp_isolation=pages, threshold=1, enable_fallback=False)
    return [page for match in matches for page in match.could_be_from_charset if page in pages]


def _odd_joins(word: str) -> int:
    """Neighbours that no language writes: a sign inside a word, a late capital, two scripts."""
    count = sum(not each.isalpha() and each not in "’–—·\u00a0" for each in word.strip("‘’“”„«»…")[1:-1])
    count += len(word) > 3 and word[0] in "„«…‘“°²³±×€£§·–—" and word[-1] not in "“”»’"
    count += word[0].isalpha() and word[-1].isdigit()
    for left, right in pairwise(word):
        if left.isalpha() and right.isalpha() and not (left + right).isascii() and "µ" not in (left, right):
            count += left.islower() and right.isupper()
            count += unicodedata.name(left)[:3] != unicodedata.name(right)[:3] and right not in "ºª"
    accented = [not each.isascii() and unicodedata.name(each, "").startswith("LATIN") for each in word]
    count += word[:2].isupper() and not word[:2].isascii() and word[2:].islower()
    return count + (len(word) > 2 and all(accented)) * len(word)


def encoding_question(file_name: str, texts: Iterable[str], pages: tuple[str, ...]) -> Question | None:
    """The question to ask if `texts`, read in the first of the code pages, would differ in the others."""
    if len(pages) < 2:
        return None
    for text in texts:
        if text.isascii():
            continue
        stored = text.encode(pages[0], "replace")
        readings = {page: each for page in pages if "\ufffd" not in (each := stored.decode(page, "replace"))}
        if len(set(readings.values())) > 1:
            sentence = _("{file} does not say how its accented letters are stored. Which spelling is right?")
            options = tuple((page, f"{excerpt(each)} – {encoding_name(page)}") for page, each in readings.items())
            return Question(sentence.format(file=quoted(file_name)), None, "encoding", options)
    return None


def encoding_name(encoding: str) -> str:
    if encoding == MOSTLY_UTF8:
        return "UTF-8 + Windows-1252"
    name = codecs.lookup(encoding).name
    return "Mac Roman" if name == "mac-roman" else name.upper().replace("CP125", "Windows-125")
