# A nitric acid plant that measures its N2O and buys solar power under a PPA. All names and figures are invented.
# The stack's readings have two gaps on purpose, so the result reports two substitutions.
format: 1
year: 2026
operator:
  name: Example Kimya A.Ş.
  registration_number: 731642-0
  address: 41 Sahil Road, Gemlik, 16600 Bursa, Türkiye
  country: TR
installation:
  name: Example Gemlik nitric acid plant
  country: TR
  timezone: Europe/Istanbul
  address: 41 Sahil Road, Gemlik, 16600 Bursa
  unlocode: TRGEM
  latitude: 40.418520
  longitude: 29.118730

source_streams:
  - id: gas
    name: Natural gas for the tail gas heater
    method: combustion
    material: natural_gas
    quantity: 500 t
    used_in: acid_plant

emission_sources:
  - id: stack
    name: Tail gas stack
    method: measurement
    gas: N2O
    series: stack.csv  # the flue gas flow follows from air and oxygen
    substitute_flow: 86000 Nm3/h
    shutdowns:
      - {name: Catalyst change, start: 2026-09-07, end: 2026-09-21}
    used_in: acid_plant
    description: An infrared analyser after the abatement unit, calibrated yearly by an accredited laboratory.

electricity_sources:
  - {id: grid, name: National grid, kind: grid, quantity: 1576 MWh}
  - id: solar
    name: Solar park
    kind: ppa
    quantity: 8424 MWh  # only what the park generated in the same hour counts at its factor
    emission_factor: 0 tCO2/MWh
    factor_source: The solar park's verified report for 2026
    generation_series: solar.csv
    delivery_series: delivery.csv
    supplier: {operator: Example Güneş Enerji A.Ş., installation: Example Karapınar solar park}
    country: TR
    evidence:
      verification_report: VR-2027-052
      contract: PPA of 14 November 2025, for physical delivery
      grid_connection: Letter of the transmission system operator, 2 December 2025

purchased_precursors:
  - id: ammonia
    name: Anhydrous ammonia
    cn_code: 2814 10 00
    country: EG
    supplier: {operator: Example Nile Chemicals, installation: Example Damietta plant}
    actual:
      direct: 1.9 tCO2e/t
      indirect: 0.1 tCO2e/t
      sefa: 1.48 tCO2e/t
      default_share: 0 %
      verification:
        reference: VR-2027-031
        verifier: Example Assurance
        year: 2026
        opinion: satisfactory
        scopes: [II, LII]
        issued: 2027-02-10
        accredited_until: 2030-01-31

processes:
  - id: acid_plant
    name: Nitric acid plant
    description: Dual-pressure oxidation of ammonia, with catalytic abatement of N2O in the tail gas.
    electricity: 10000 MWh
    precursors:
      - {source: ammonia, quantity: 70000 t}
    goods:
      - id: acid
        name: Nitric acid, as 100 % HNO3
        cn_code: 2808 00 00
        quantity: 250000 t
        nitrogen_content: 22.2 %
        parameters: {concentration: 100 %}

reporting:
  monitoring_plan_version: 2026-1
  description: One line makes nitric acid from bought ammonia. The acid is sold at 60 % and reported as pure acid.
  data_quality: >-
    N2O, air and oxygen are measured continuously on a dry basis. Gas and electricity are read from fiscal meters.
    The substitute flow comes from a balance of the ammonia feed, validated against the measured hours.
