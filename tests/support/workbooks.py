"""A small workbook with the cell layout of the Commission's template, and ways to spoil it."""

import io
from datetime import date

import openpyxl

LANDMARKS = {
    "A_InstData": {"D19": "i.", "D32": "xiv.", "D83": "P1", "D92": "P10", "D102": "PP1", "D121": "PP20"},
    "B_EmInst": {"C17": 1, "C91": 75, "C98": 1, "C107": 10, "C113": 1, "C122": 10},
    "C_Emissions&Energy": {"C6": "C.", "D26": "ii."},
    "D_Processes": {"C11": 1, "D15": "(a) ", "D54": "(g)", "D639": "(g)"},
    "E_PurchPrec": {"C14": 1, "D49": "i.", "D885": "i."},
    "Summary_Products": {"C10": 1, "C109": 100},
    "VersionDocumentation": {
        "A1": "Info for automatic Version detection",
        "B2": "CBAM communication SEE Version 2",
        "B3": date(2024, 12, 13),
    },
}
SHEETS = dict(zip("ABCDESV", LANDMARKS, strict=True))

SITE = {"A!I9": date(2026, 1, 1), "A!L9": date(2026, 12, 31), "A!I20": "Şişli Çelik", "A!I26": "Türkiye"}

# 1000 t of gas at 48 GJ/t and 56.1 tCO2/TJ is 2692.8 tCO2. The melting shop takes 2019.6 (75 %) for 10 000 t, which is
# 0.20196 a tonne. The press has 673.2 and 4000 t of those billets for 3200 t: (673.2 + 807.84) / 3200 = 0.462825.
REMELTER = SITE | {
    "A!E83": "Unwrought aluminium",
    "A!F83": "Only direct production",
    "A!L83": "Melting",
    "A!E84": "Aluminium products",
    "A!F84": "Only direct production",
    "A!L84": "Press",
    "B!D17": "Combustion",
    "B!E17": "Natural gas",
    "B!F17": 1000,
    "B!G17": "t",
    "B!H17": 48,
    "B!J17": 56.1,
    "B!K17": "tCO2/TJ",
    "D!L17": 10000,
    "D!L32": 4000,
    "D!L54": 2019.6,
    "D!L65": 500,
    "D!L66": 0.5,
    "D!L81": 3200,
    "D!L119": 673.2,
    "S!D10": "Melting",
    "S!F10": "76012040",
    "S!H10": "Billets",
    "S!D11": "Press",
    "S!F11": "76042100",
    "S!H11": "Profiles",
}
# One process with 2692.8 tCO2 and 1100 t of wire rod at 1.5 for 1000 t of screws: 2.6928 + 1.65 = 4.3428.
SCREW_MAKER = SITE | {
    "A!E83": "Iron or steel products",
    "A!L83": "Forging",
    "A!E102": "Iron or steel products",
    "A!F102": "CN",
    "A!L102": "Wire rod",
    **{name: value for name, value in REMELTER.items() if name.startswith("B!")},
    "D!L16": 1000,
    "D!L54": 2692.8,
    "E!L17": 1100,
    "E!L28": 1100,
    "E!L49": 1.5,
    "E!M49": "Measured",
    "E!L50": 0.2,
    "E!L51": 0.6,
    "S!D10": "Forging",
    "S!F10": 73181588,
    "S!H10": "Screws",
}
VERIFICATION = {
    "reference": "VR-1",
    "verifier": "Example Verifier",
    "year": 2026,
    "opinion": "satisfactory",
    "scopes": ["I", "II", "III", "IV", "V", "VI", "VII", "VIII"],
    "issued": "2027-03-01",
    "accredited_until": "2030-01-31",
}


def workbook(cells=REMELTER, titles=None, change=None):
    """The bytes of a template with these cells, such as `{"B!F17": 1000}`. No formula has a saved result."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, landmarks in LANDMARKS.items():
        sheet = book.create_sheet(name)
        for address, value in landmarks.items():
            sheet[address] = value
    for place, value in cells.items():
        letter, address = place.split("!")
        book[SHEETS[letter]][address] = value
    book["VersionDocumentation"].sheet_state = "hidden"
    for letter, title in (titles or {}).items():
        book[SHEETS[letter]].title = title
    if change:
        change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


class Imported:
    """A workbook converted and calculated. Edit `data`, and the rest follows."""

    def __init__(self, content, year=2026):
        from api.formats.workbook.conversion import convert_workbook
        from domain.reference import packaged

        conversion = convert_workbook(content, "book.xlsx", year, packaged())
        self.data, self.record = conversion.data, conversion.record

    @property
    def result(self):
        return calculated(self.data)

    @property
    def review(self):
        from api.formats.workbook.comparison import review

        return review(self.record, self.data, self.result)

    @property
    def direct(self):
        return [None if good.per_tonne.direct is None else str(good.per_tonne.direct) for good in self.result.goods]

    @property
    def questions(self):
        return {question.path: question for question in self.review.questions}


def calculated(data):
    from api.formats.series import StoredFiles
    from domain.calculation import calculate
    from domain.reference import packaged

    return calculate(data, packaged(), StoredFiles({}))
