# An invented fertiliser works with every description that the documents of Annex IV can show.
# Write them with: cbam-portal calculate examples/fully-described/activity.yaml --documents out/
format: 1
year: 2027
operator:
  name: Example Gübre Sanayi A.Ş.
  registration_number: 482913-5
  address: 12 Liman Street, Konak, 35210 Izmir, Türkiye
  country: TR
  subdivision: Izmir
  city: Konak
  street: Liman Street
  street_number: "12"
  postcode: "35210"
  contact_name: Elif Demir
  contact_email: elif.demir@example.com
  contact_phone: +90 232 555 02 02
installation:
  name: Example Aliağa fertiliser works
  country: TR
  timezone: Europe/Istanbul
  address: 7 Nemrut Road, Aliağa, 35800 Izmir
  unlocode: TRALI
  latitude: 38.764210
  longitude: 26.931870
source_streams:
  - {id: gas, name: Natural gas, method: combustion, material: natural_gas, quantity: 200000 t, used_in: {ammonia_plant: 90 %, cogeneration: 10 %}}
  - {id: oil, name: Heavy fuel oil, method: combustion, quantity: 1000 t, ncv: 40 GJ/t, emission_factor: 77 tCO2/TJ, used_in: granulation}
  - id: olive_cake
    name: Olive cake
    method: combustion
    quantity: 2000 t
    ncv: 15 GJ/t
    emission_factor: 100 tCO2/TJ
    biomass_fraction: 100 %
    biomass_evidence: Proofs of sustainability 2027-001 to 2027-012
    used_in: cogeneration
  - {id: limestone, name: Limestone, method: process, quantity: 5000 t, emission_factor: 0.44 tCO2/t, used_in: lime_kiln}
emission_sources:
  - {id: stack, name: Nitric acid stack, method: measurement, gas: N2O, mass: 100 t, used_in: acid_plant}
  - {id: vents, name: Start-up vents, method: other, emissions: 400 tCO2, justification: Design flow times logged hours, used_in: ammonia_plant}
co2_transfers:
  - direction: out
    purpose: storage
    quantity: 50000 tCO2
    retained_fraction: 100 %
    used_in: ammonia_plant
    evidence: Chain of custody 2027
    counterparty:
      name: Example Aegean CO2 store
      country: TR
      contact: {name: Deniz Kaya, position: Site manager, email: deniz.kaya@example.com, phone: +90 232 555 01 01}
energy_units:
  - {id: cogeneration, name: Gas turbine, kind: chp, heat: 450 TJ, electricity: 90000 MWh, fuel_category: G10, built: 2019, heat_medium: steam}
heat_flows:
  - {from: cogeneration, to: granulation, quantity: 300 TJ}
  - {from: cogeneration, to: outside, quantity: 150 TJ, counterparty: {name: Example paper mill, country: TR}}
waste_gas_flows:
  - {from: ammonia_plant, to: granulation, quantity: 40 TJ, evidence: Purge gas meter}
  - {from: ammonia_plant, to: outside, quantity: 20 TJ, evidence: Invoices, counterparty: {name: Example refinery, country: TR}}
electricity_sources:
  - {id: grid, name: National grid, kind: grid, quantity: 99520 MWh}
  - id: wind
    name: Wind farm
    kind: ppa
    quantity: 480 MWh  # the agreement began on 30 December
    generation_series: wind-generation.csv
    delivery_series: wind-delivery.csv
    emission_factor: 0.01 tCO2/MWh
    factor_source: Verified report of the wind farm for 2027
    supplier: {operator: Example Rüzgar A.Ş., installation: Example Bergama wind farm}
    country: TR
    evidence: {verification_report: VR-2028-114, contract: PPA of 3 December 2027, grid_connection: Letter of the system operator}
purchased_precursors:
  - id: urea_2027
    name: Urea from Egypt, 2027
    cn_code: 3102 10 19
    country: EG
    supplier: {operator: Example Nile Chemicals, installation: Example Damietta plant}
    actual:
      direct: 1.2 tCO2e/t
      indirect: 0.1 tCO2e/t
      sefa: 0.8 tCO2e/t
      default_share: 0 %
      verification: {reference: VR-2028-031, verifier: Example Assurance, year: 2027, opinion: satisfactory, scopes: [IV, LII], issued: 2028-02-10, accredited_until: 2030-01-31}
  - id: urea_2026
    name: Urea from Oman, 2026
    cn_code: 3102 10 19
    country: OM
    year: 2026
    year_evidence: Batch certificates
    supplier: {operator: Example Gulf Fertilisers, installation: Example Sur plant}
    actual:
      direct: 1.6 tCO2e/t
      indirect: 0.2 tCO2e/t
      sefa: 0.8 tCO2e/t
      default_share: 0 %
      verification: {reference: VR-2027-207, verifier: Example Assurance, year: 2026, opinion: satisfactory, scopes: [IV, LII], issued: 2027-03-15, accredited_until: 2030-01-31}
  - id: phosphate
    name: Diammonium phosphate
    cn_code: 3105 30 00
    country: MA
    supplier: {operator: Example Atlas Phosphates, installation: Example Safi plant}
processes:
  - id: ammonia_plant
    name: Ammonia plant
    electricity: 50000 MWh
    goods:
      - {id: ammonia, name: Anhydrous ammonia, cn_code: 2814 10 00, quantity: 250000 t, nitrogen_content: 82.2 %, routes: {steam_reforming: 100 %}, parameters: {concentration: 99.9 %}}
  - id: acid_plant
    name: Nitric acid plant
    electricity: 10000 MWh
    electricity_produced: [{quantity: 4000 MWh, origin: exothermic}]
    precursors: [{source: ammonia, quantity: 56000 t}]
    goods:
      - {id: acid, name: Nitric acid, cn_code: 2808 00 00, quantity: 200000 t, nitrogen_content: 22.2 %, parameters: {concentration: 100 %}}
  - id: granulation
    name: Granulation
    electricity: 30000 MWh
    precursors:
      - {source: ammonia, quantity: 20000 t}
      - {source: acid, quantity: 80000 t}
      - {source: urea_2027, quantity: 30000 t}
      - {source: urea_2026, quantity: 10000 t}
      - {source: phosphate, quantity: 25000 t}
    goods:
      - id: npk_15
        name: NPK 15-15-15
        cn_code: 3105 20 10
        quantity: 240000 t
        nitrogen_content: 15 %
        composition_range: [12 %, 18 %]
        parameters: {nitrogen_ammonium: 6 %, nitrogen_nitrate: 4.5 %, nitrogen_urea: 4.5 %, nitrogen_other: 0 %}
        consignments:
          - {id: order_4711, name: Order 4711, customer: Example Agrar GmbH, date: 2027-04-12, quantity: 1200 t, nitrogen_content: 16.5 %}
      - id: npk_20
        name: NPK 20-10-10
        cn_code: 3105 20 10
        quantity: 100000 t
        nitrogen_content: 20 %
        composition_range: [18 %, 22 %]
        parameters: {nitrogen_ammonium: 7 %, nitrogen_nitrate: 6 %, nitrogen_urea: 7 %, nitrogen_other: 0 %}
  - id: lime_kiln
    name: Lime kiln
    cbam: false
    co_products: [{name: Quicklime, cn_code: 2522 10 00, quantity: 2800 t}]
reporting:
  monitoring_plan_version: "3"
  description: The works makes ammonia by steam reforming of natural gas, and nitric acid and NPK fertilisers from it.
  zero_rating: Each delivery of olive cake has a proof of sustainability from a scheme that the Commission recognises.
  data_quality: Gas is measured by the supplier's fiscal meter and solids on calibrated weighbridges. N2O is measured continuously.
  attribution: Natural gas is split between the ammonia plant and the gas turbine by their sub-meters.
  data_gaps:
    - {subject: Fuel oil meter, start: 2027-06-03, end: 2027-06-09, reason: The meter failed, estimate: The highest weekly use of the year}
  economic_activity: Manufacture of fertilisers and nitrogen compounds
  installation_address: {subdivision: Izmir, city: Aliağa, street: Nemrut Road, number: "7", postcode: "35800"}
  representatives: [{name: Murat Aydın, position: Plant manager, email: murat.aydin@example.com, phone: +90 232 555 03 03}]
