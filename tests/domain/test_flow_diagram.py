from itertools import combinations

from domain.activity.reading import read_activity
from domain.documents.diagram import flow_diagram
from tests.support.documents import works_data


def drawn(raw):
    return flow_diagram(read_activity(raw).data)


def test_fuels_and_precursors_flow_through_units_and_processes_to_goods():
    rows = drawn(works_data()).as_table().rows
    assert all(
        flow in rows
        for flow in (
            ["Natural gas", "Gas turbine", "Fuel or material"],
            ["Gas turbine", "Granulation", "Heat"],
            ["Ammonia plant", "Nitric acid plant", "Fuel or material"],
            ["Ammonia plant", "Example refinery", "Waste gas"],
            ["Diammonium phosphate", "Granulation", "Fuel or material"],
            ["Wind farm", "Granulation", "Electricity"],
            ["Granulation", "NPK 15-15-15", "Fuel or material"],
        )
    )


def test_no_box_covers_another_or_leaves_the_picture():
    diagram = drawn(works_data())
    assert all(b.x + b.width <= diagram.width and b.y + b.height <= diagram.height for b in diagram.boxes)
    for a, b in combinations(diagram.boxes, 2):
        assert a.x + a.width < b.x or b.x + b.width < a.x or a.y + a.height < b.y or b.y + b.height < a.y


def test_a_supplier_stands_above_its_user_even_if_gas_flows_back():
    processes = [{"id": "mill", "precursors": [{"source": "slab"}]}, {"id": "furnace", "goods": [{"id": "slab"}]}]
    diagram = drawn({"processes": processes, "waste_gas_flows": [{"from": "mill", "to": "furnace"}]})
    assert [box.name for box in diagram.boxes if box.kind == "process"] == ["furnace", "mill"]
    assert ["mill", "furnace", "Waste gas"] in diagram.as_table().rows


def test_many_fuels_are_counted_and_references_to_nothing_are_passed_over():
    streams = [{"id": f"fuel_{n}", "used_in": "kiln"} for n in range(40)] + [{"id": "lost", "used_in": "nowhere"}]
    diagram = drawn({"source_streams": streams, "processes": [{"id": "kiln", "precursors": [{"source": "absent"}]}]})
    assert [box.name for box in diagram.boxes] == ["kiln", *(f"fuel_{n}" for n in range(13)), "27 more"]
