"""Filling in the editor's forms in a browser, by what a person sees."""

from playwright.sync_api import expect

from tests.support.browser import check_page

CEMENT_FUELS = [
    {"Name": "Coal", "Quantity": "88 000", "Net calorific value": "25", "Emission factor": "95"},
    {"Name": "Fuel oil", "Quantity": "43000", "Net calorific value": "40", "Emission factor": "78"},
    {
        "Name": "Municipal waste",
        "Quantity": "25000",
        "Net calorific value": "20",
        "Emission factor": "83",
        "Biomass fraction": "15",
        "Evidence for the biomass": "Municipal solid waste",
    },
]


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def control(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator(":is(input, select, textarea):visible")).first


def fill(page, values):
    """Type into each box, choose in each list, and tick each option whose value is True."""
    for label, value in values.items():
        box = control(page, label)
        if value is True:
            box.check()
        elif box.evaluate("box => box.tagName") == "SELECT":
            box.select_option(label=value)
        else:
            box.fill(value)
        expect(page.locator("form[aria-busy]")).to_have_count(0, timeout=60_000)


def save(page, values):
    fill(page, values)
    press(page, "Save")
    assert page.locator(".error-summary").all_inner_texts() == []


def type_cement_example(page):
    """The Commission's cement example (guidance 5a, section 4), from an empty report's task list and back to it."""
    tasks = page.url
    follow(page, "Goods and processes")
    check_page(page, "goods-empty")
    for name, electricity in (("Kiln", "81575"), ("Mill", "112289,474")):
        follow(page, "Add a process")
        save(page, {"Name": name, "Electricity consumed": electricity})
    follow(page, "Add a good to Kiln")
    fill(page, {"Name": "Clinker", "CN code": "clinker"})
    check_page(page, "good-search")
    page.get_by_role("button", name="2523 10 00").click()
    save(page, {"Quantity produced": "1,255,000", "Benchmark route": "A: Grey clinker or cement"})
    follow(page, "Add a good to Mill")
    fill(page, {"Name": "Cement", "CN code": "2523.29.00", "Quantity produced": "1321052.632", "Clinker content": "95"})
    save(page, {})

    follow(page, "Continue")
    follow(page, "Add a fuel or material")
    material = {"A material that releases CO2": True, "Name": "Raw meal", "Quantity": "1255000", "Used in": "Kiln"}
    save(page, material | {"Emission factor": "0,525", "Unit of emission factor": "tCO2/t"})
    for fuel in CEMENT_FUELS:
        follow(page, "Add a fuel or material")
        save(page, {"A fuel that is burnt": True, "Used in": "Kiln", **fuel})
    check_page(page, "fuels")

    page.goto(tasks)
    follow(page, "Precursors")
    follow(page, "Add a precursor to Mill")
    save(page, {"Precursor": "Clinker", "Quantity used": "1255000"})
    check_page(page, "precursors")
    follow(page, "Back to the task list")
