"""An installation in which every element of the monitoring plan applies."""

WORKS = {
    "year": 2026,
    "installation": {"name": "Delta Works", "country": "TR"},
    "source_streams": [
        {
            "id": "gas",
            "name": "Gas",
            "method": "combustion",
            "material": "natural_gas",
            "used_in": {"chp": "60 %", "kiln": "40 %"},
        },
        {
            "id": "husks",
            "name": "Husks",
            "method": "combustion",
            "ncv": "14 GJ/t",
            "biomass_fraction": "100 %",
            "used_in": "kiln",
        }
        | {"batches": [{"quantity": "5 t", "carbon_content": "40 %"}]},
        {"id": "coke", "name": "Coke", "method": "mass_balance", "carbon_content": "88 %", "used_in": "furnace"},
    ],
    "emission_sources": [
        {"id": "stack", "name": "Kiln stack", "method": "measurement", "gas": "CO2", "used_in": "kiln"},
        {"id": "pots", "name": "Potline", "method": "pfc_slope", "technology": "CWPB", "used_in": "smelter"},
    ],
    "co2_transfers": [
        {"name": "Capture", "direction": "out", "purpose": "storage", "used_in": "kiln"}
        | {"counterparty": {"name": "Deep Store", "contact": {"name": "Store manager", "email": "store@example.org"}}}
    ],
    "energy_units": [
        {"id": "chp", "name": "Turbine", "kind": "chp"},
        {"id": "pv", "name": "Solar", "kind": "generator", "renewable": True},
    ],
    "heat_flows": [{"from": "chp", "to": "outside", "counterparty": {"name": "Town Heating"}}],
    "waste_gas_flows": [{"from": "furnace", "to": "chp"}],
    "electricity_sources": [{"id": "wind", "name": "Wind", "kind": "ppa", "supplier": {"operator": "Breeze Ltd"}}],
    "purchased_precursors": [
        {"id": "ore", "name": "Pellets", "cn_code": "2601 12 00", "country": "BR", "supplier": {"operator": "Minas SA"}}
    ],
    "processes": [
        {
            "id": "kiln",
            "name": "Kiln",
            "goods": [{"name": "CEM I", "cn_code": "2523 29 00", "clinker_content": "95 %"}],
            "intermediates": [{"name": "Clinker", "cn_code": "2523 10 00", "benchmark_route": "A"}],
            "electricity_produced": [{"quantity": "1 MWh"}],
        },
        {
            "id": "furnace",
            "name": "Furnace",
            "goods": [{"name": "Pig iron", "cn_code": "7201 10 11", "routes": {"blast_furnace": "100 %"}}],
            "precursors": [{"source": "ore"}],
        },
        {
            "id": "smelter",
            "name": "Smelter",
            "goods": [
                {
                    "name": "Ingots",
                    "cn_code": "7601 10 10",
                    "benchmark_route": "K",
                    "routes": {"primary_smelting": "100 %"},
                }
            ],
        },
        {"id": "lime", "name": "Lime kiln", "cbam": False, "co_products": [{"name": "Lime", "quantity": "7 kt"}]},
        {"id": "power", "name": "Power", "goods": [{"name": "Electricity", "cn_code": "2716 00 00"}]},
    ],
    "electricity_exports": [{"declarant_eori": "HU123456789"}],
}


def answers_to(locations):
    """A plan that answers at each location with a text that names it."""
    content = {}
    for location in locations:
        block = content
        for step in location[:-1]:
            block = block.setdefault(step, {})
        block[location[-1]] = f"About {'.'.join(location)}"
    return content
