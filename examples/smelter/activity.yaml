# A primary aluminium smelter with one potline for each method of Annex II B.7. All names and figures are invented.
format: 1
year: 2026
operator:
  name: Example Gulf Aluminium B.S.C.
  registration_number: 90417-1
  address: Building 210, Road 94, Askar 951, Bahrain
  country: BH
installation:
  name: Example Askar smelter
  country: BH
  timezone: Asia/Bahrain
  address: Building 210, Road 94, Askar 951
  unlocode: BHSIT
  latitude: 26.071480
  longitude: 50.588310

source_streams:
  - id: anodes
    name: Prebaked anodes
    method: mass_balance
    quantity: 165000 t
    carbon_content: 98 %
    used_in: smelter
  - id: butts
    name: Anode butts returned to the supplier
    method: mass_balance
    direction: output
    quantity: 40000 t
    carbon_content: 98 %
    used_in: smelter
  - id: gas
    name: Natural gas for the holding furnaces
    method: combustion
    material: natural_gas
    quantity: 6000 t
    used_in: smelter

emission_sources:
  - id: line_1
    name: Potline 1
    method: pfc_slope
    technology: PFPB_M
    production: 200000 t
    anode_effect_frequency: 0.1  # per cell-day
    anode_effect_minutes: 1.5
    collection_efficiency: 98 %
    used_in: smelter
  - id: line_2
    name: Potline 2
    method: pfc_overvoltage
    technology: CWPB
    production: 100000 t
    overvoltage_mv: 1.9
    current_efficiency: 95 %
    collection_efficiency: 97 %
    used_in: smelter

processes:
  - id: smelter
    name: Electrolysis and casthouse
    description: Two prebake potlines feed one casthouse. Anodes and alumina are bought in.
    electricity: 4200000 MWh  # reported, but only direct emissions count for aluminium
    goods:
      - id: ingots
        name: Unalloyed ingots
        cn_code: 7601 10 90
        quantity: 300000 t
        benchmark_route: K
        routes: {primary_smelting: 100 %}
        parameters: {scrap_per_tonne: 0 t/t}

reporting:
  monitoring_plan_version: 2026-1
  description: The smelter reduces alumina in prebake cells and casts the metal as unalloyed ingots.
  data_quality: >-
    Anodes and butts are weighed by the load and analysed monthly. The cell controllers log every anode effect.
    Collection efficiencies were measured in 2025.
