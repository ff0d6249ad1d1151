import numpy as np
import pandas as pd
import pytest


def patients(count=120):
    random = np.random.default_rng(4)
    return pd.DataFrame(
        {
            "age": random.integers(30, 90, count),
            "sex": random.choice(["F", "M"], count),
            "weight": random.normal(75, 12, count).round(1),
            "sbp": random.integers(100, 180, count),
        }
    )


def visits(frame, times=3):
    long = frame.loc[frame.index.repeat(times)].reset_index(drop=True)
    return long.assign(pulse=np.random.default_rng(5).integers(50, 110, len(long)))


def found(read, frame):
    table = read(frame.to_csv(index=False))
    return table.patient_column and table.patient_column.name, [notice.code for notice in table.notices]


@pytest.mark.parametrize(
    "name", ["Patient", "PatNr", "N° dossier", "Fallnummer", "NHS number", "id_paciente", "subject"]
)
def test_an_identifier_is_known_by_its_name_wherever_it_stands(read, name):
    frame = patients().assign(**{"row_id": range(120), name: np.arange(120) // 2})
    assert found(read, frame.drop(columns="sex")) == (name, [])


@pytest.mark.parametrize(
    "keys",
    [range(120), [f"K-{each * 7}" for each in range(120)], np.random.default_rng(6).integers(10**6, 10**7, 120)],
    ids=["serial", "text", "long"],
)
@pytest.mark.parametrize("times", [3, [2] * 2 + [1] * 118], ids=["all", "two"])
@pytest.mark.parametrize("is_english", [True, False])
def test_an_identifier_is_known_by_what_its_rows_share(read, keys, times, is_english):
    frame = visits(patients().assign(tunnus=keys), times).sample(frac=1, random_state=1)
    frame = frame if is_english else frame.rename(columns={"age": "ika", "sex": "sukupuoli"})
    assert found(read, frame.assign(id=range(len(frame)))) == ("tunnus", [])


def test_repeated_rows_with_no_identifier(read):
    assert found(read, visits(patients())) == (None, ["repeated_rows"])
    assert found(read, pd.concat([patients(), patients().head(30)])) == (None, ["repeated_rows"])


def test_patients_who_age_between_visits(read):
    frame = visits(patients().assign(kod=range(120)))[["age", "sex", "pulse", "kod"]]
    assert found(read, frame.assign(age=frame.age + frame.index % 3)) == ("kod", [])


@pytest.mark.parametrize(
    "more",
    [
        {"hospital_no": np.arange(120) // 8, "country": np.arange(120) // 8 % 5, "beds": np.arange(120) // 8 * 7 % 11},
        {"id": np.arange(120) % 60},
        {"band": lambda frame: frame.sbp // 10, "high": lambda frame: frame.sbp > 140},
        {"PT": np.arange(120) % 15 + 10},
    ],
    ids=["sites", "numbered within each arm", "columns made from another", "prothrombin time"],
)
def test_what_only_resembles_repeated_patients(read, more):
    assert found(read, patients().assign(**more)) == (None, [])
    assert found(read, patients().sort_values(["age", "sex"])) == (None, [])


@pytest.mark.parametrize("only", ["age", "sex"])
def test_an_identifier_whose_rows_share_only_an_age_or_a_sex(read, only):
    assert found(read, visits(patients().assign(kod=range(120)))[[only, "pulse", "kod"]]) == ("kod", [])


def test_groups_that_are_not_people(read):
    batches = patients(40).rename(columns={"age": "density", "sex": "oven"}).assign(batch=range(40))
    assert found(read, visits(batches.assign(density=batches.density / 7))) == (None, [])
    names = patients().assign(first_name=lambda frame: frame.sex + (frame.index % 25).astype(str))
    assert found(read, names) == (None, [])
