year: 2026
source_streams:
  - {id: gas, name: Natural gas, method: combustion, material: natural_gas, quantity: 3100 t, used_in: calciner}
  - {id: wood, name: Wood chips, method: combustion, material: wood, quantity: 2000 t, biomass_fraction: 100 %,
     used_in: calciner}
electricity_sources:
  - id: solar
    name: Solar park
    kind: ppa
    quantity: 1900 MWh
    emission_factor: 0 tCO2/MWh
    generation_series: solar.csv
    delivery_series: delivery.csv
    supplier: {operator: Example Solar, installation: Example solar park}
    evidence: {contract: PPA of 3 November 2025, grid_connection: Letter of the grid operator, verification_report: VR-S-7}
  - {id: grid, name: Grid, kind: grid, quantity: 2480 MWh}
processes:
  - id: calciner
    name: Flash calciner
    electricity: 4380 MWh
    goods: [{id: clay, name: Calcined clay, cn_code: 2507 00 80, quantity: 60000 t}]
