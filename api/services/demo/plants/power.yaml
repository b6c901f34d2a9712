year: 2026
source_streams:
  - {id: gas, name: Natural gas, method: combustion, material: natural_gas, quantity: 238000 t, used_in: block}
energy_units:
  - {id: block, name: Combined-cycle block, kind: generator, electricity: 1752000 MWh}
processes:
  - id: generation
    name: Power generation
    generation_series: generation.csv
    goods: [{id: electricity, name: Electricity, cn_code: 2716 00 00, quantity: 1752000 MWh}]
electricity_exports:
  - declarant_eori: DE000000000000001
    ppa_quantity: 60000 MWh
    nomination_series: nominations-de.csv
    evidence: {ppa: PPA of 20 October 2025, no_congestion: Statement of the system operator,
               nominations: Confirmed schedules, monthly_reports: Twelve interim reports}
  - declarant_eori: HU0000000002
    ppa_quantity: 400000 MWh
    nomination_series: nominations-hu.csv
    evidence: {ppa: PPA of 9 December 2025, no_congestion: Statement of the system operator,
               nominations: Confirmed schedules, monthly_reports: Twelve interim reports}
reporting:
  description: A 200 MW combined-cycle station.
  data_quality: Gas from the fiscal meter, and net output from the meter at the grid connection.
