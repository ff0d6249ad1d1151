import pytest

from trialbridge.tables import Ambiguous, describe


def file_with(words, name="word"):
    return f"{name},age\n" + "".join(f"{word},{age}\n" for age, word in enumerate(words))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Männlich", "Größe"]),
        ("cp1252", ["Männlich", "Sévère"]),
        ("cp1252", ["Féminin", "très", "Décès"]),
        ("cp1252", ["Sí", "Niño", "µg/L", "37 °C", "18–25"]),
        ("mac_roman", ["Männlich", "Größe"]),
        ("mac_roman", ["Féminin", "Décès"]),
        ("mac_roman", ["Zürich", "Genève"]),
        ("cp850", ["Männlich", "Größe", "Zürich"]),
        ("cp1250", ["Mężczyzna", "Łódź", "ciężki"]),
        ("utf-32", ["男", "女"]),
    ],
)
def test_code_pages_are_told_apart(read, contents, encoding, words):
    assert contents(read(file_with(words).encode(encoding)))["word"] == words


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", ["да", "нет"]),
        ("cp1253", ["ναι", "όχι"]),
        ("cp1254", ["Kadın", "Ağır"]),
        ("cp1250", ["Žena", "těžký", "střední"]),
        ("cp1251", ["Мужской", "Женский"]),
        ("cp1250", ["lehčí", "střední"]),
        ("gbk", ["男性", "女性", "高血压"]),
        ("cp949", ["남성", "여성", "고혈압"]),
        ("cp932", ["男性", "女性", "高血圧があります", "糖尿病の治療中です"]),
    ],
)
def test_a_doubtful_code_page_is_right_or_asked_about(read, contents, encoding, words):
    data = file_with(words).encode(encoding)
    table = read(data)
    assert table.column("age").numbers().tolist() == list(range(len(words)))
    if question := table.column("word").question:
        assert describe(table)["questions"][0]["key"] == "reading.encoding"
        with pytest.raises(Ambiguous):
            table.column("word").categories()
        [answer, *_] = [value for value, label in question.options if any(word in label for word in words)]
        table = read(data, reading={"encoding": answer})
    assert contents(table)["word"] == words


def test_a_name_in_a_doubtful_code_page_is_asked_about_when_it_is_needed(read):
    table = read(file_with(["a", "b"], name="φυλο").encode("cp1253"))
    with pytest.raises(Ambiguous):
        table.column("φυλο")


def test_an_accent_far_down_the_file_is_found(read):
    table = read(file_with(["a"] * 150_000 + ["Sévère"]).encode("cp1252"))
    assert table.column("word").categories()[1] == ("a", "Sévère")
    assert "Windows-1252" in table.decisions[0]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1257", ["Vīrietis", "Sieviete"]),
        ("cp1257", ["Jā", "Nē"]),
        ("cp1257", ["Klaipėda", "Panevėžys", "nerūko"]),
        ("cp1250", ["léčba", "placebo"]),
        ("cp1250", ["Plzeň", "Brno"]),
        ("cp1250", ["lékař", "sestra"]),
        ("cp1250", ["město", "vesnice"]),
        ("cp1250", ["Gdańsk", "Kraków"]),
        ("cp1250", ["Nő", "Férfi"]),
        ("cp1250", ["Petrović", "pušač"]),
        ("cp1250", ["Fumător", "Vârstă"]),
    ],
)
def test_letters_that_pass_for_western_are_right_or_asked_about(read, contents, encoding, words):
    data = file_with(words).encode(encoding)
    assert "(the file does not say" in read(data).decisions[0]
    question = read(data).column("word").question
    assert question is None or encoding in dict(question.options)
    assert contents(read(data, reading={"encoding": question and encoding}))["word"] == words


WESTERN = """
âge diabète obèse après fièvre hygiène œdème à déjà reçu arrêt enquête extrême naïf aiguë coût brûlure boîte où
hôpital pâleur Besançon Nîmes sì più età è può Forlì caffè año señal Logroño não lesões inglês manhã frequência
infecção Tromsø København kvæg læge rødt ryger år patiënt België geïnfecteerd nº Göteborg
"""


@pytest.mark.parametrize("word", WESTERN.split())
def test_western_words_raise_no_question(read, contents, word):
    assert contents(read(file_with([word]).encode("cp1252")))["word"] == [word]


def test_stray_bytes_in_utf8(read, contents):
    data = file_with(["Größe", "Décès"]).encode() + "Zürich,2\n".encode("cp1252")
    assert contents(read(data))["word"] == ["Größe", "Décès", "Zürich"]


@pytest.mark.parametrize("encoding", ["utf-8", "klingon", "hex"])
def test_a_wrong_choice_is_refused(refusal, encoding):
    error = refusal(file_with(["é"]).encode("cp1252"), reading={"encoding": encoding})
    assert error.field == "reading.encoding"
