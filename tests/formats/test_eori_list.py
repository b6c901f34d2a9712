"""Lists of EORIs as they are pasted."""

import pytest

from api.formats.eori_list import read_eori_list

ONE, TWO = "DE123456789012345", "NL800123456"


@pytest.mark.parametrize(
    "text",
    [
        f"{ONE}\n{TWO}",
        f"\ufeff{ONE}\r\n\r\n{TWO}\r\n{ONE}\r\n",
        f"{ONE}, {TWO},",
        f"{ONE};{TWO}",
        f"{ONE}，{TWO}",
        f"```\n{ONE}\n{TWO}\n```",
        f"{ONE} {TWO}",
        f"EORI numbers:\n{ONE}, {TWO}",
        f'"{ONE.lower()}"\nNL\u00a0800.123-456',
        f"{ONE}\nＮＬ８００１２３４５６",
    ],
)
def test_a_plain_list_reads_the_same_however_it_is_set_out(text):
    found = read_eori_list(text)
    assert (found.labels, found.faults) == ({ONE: None, TWO: None}, [])


@pytest.mark.parametrize(
    "text",
    [
        f"{ONE}\tMüller, Söhne\n{TWO}\tAcme 2000",
        f'"Müller, Söhne",{ONE}\nAcme 2000,{TWO}',
        f"sep=;\nOur customers\n\nName;VAT;EORI no.\nMüller, Söhne;DE811111111;{ONE}\nAcme 2000;NL8001B01;{TWO}",
    ],
)
def test_a_name_beside_an_eori_becomes_its_label(text):
    found = read_eori_list(text)
    assert (found.labels, found.faults) == ({ONE: "Müller, Söhne", TWO: "Acme 2000"}, [])


@pytest.mark.parametrize(
    "line", ["Acme", "Acme 200000", "800123456", f"{TWO} Acme", f"Acme\tNL811111111B01\t{TWO}", f"{ONE}, {TWO}, 4711"]
)
def test_a_line_in_doubt_is_a_fault_and_never_a_guess(line):
    found = read_eori_list(f"{ONE}\n{line}")
    assert (list(found.labels), [number for number, _ in found.faults]) == ([ONE], [2])
