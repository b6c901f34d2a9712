# Figures: European Commission, CBAM guidance 5a (August 2026), section 4.
year: 2026
source_streams:
  - {id: raw_meal, name: Raw meal, method: process, material: clinker, quantity: 1255000 t, used_in: kiln}
  - {id: coal, name: Coal, method: combustion, quantity: 88000 t, ncv: 25 GJ/t, emission_factor: 95 tCO2/TJ, used_in: kiln}
  - {id: waste, name: Municipal waste, method: combustion, quantity: 25000 t, ncv: 20 GJ/t, emission_factor: 83 tCO2/TJ,
     biomass_fraction: 15 %, biomass_evidence: Quarterly carbon-14 analyses, used_in: kiln}
  - {id: fuel_oil, name: Heavy fuel oil, method: combustion, quantity: 43000 t, ncv: 40 GJ/t, emission_factor: 78 tCO2/TJ,
     used_in: kiln}
processes:
  - id: kiln
    name: Rotary kiln
    electricity: 81575 MWh
    goods: [{id: clinker, name: Grey clinker, cn_code: 2523 10 00, quantity: 1255000 t, benchmark_route: A}]
  - id: mill
    name: Cement mill
    electricity: 112289.474 MWh
    goods: [{id: cement, name: Portland cement CEM I, cn_code: 2523 29 00, quantity: 1321052.632 t, clinker_content: 95 %}]
    precursors: [{source: clinker, quantity: 1255000 t}]
reporting:
  description: A dry-process kiln line with its own cement mill.
  zero_rating: The biomass is in municipal solid waste, to which Annex II B.3.3(3) and (4) apply.
  data_quality: Fuels are weighed on delivery and analysed each month. Clinker is weighed at the cooler.
