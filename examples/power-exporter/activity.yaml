# A gas-fired power station that sells to three declarants in the Union. All names and figures are invented.
format: 1
year: 2026
operator:
  name: Example Energija d.o.o.
  registration_number: 21864037
  address: 18 Dunavska Street, 26000 Pančevo, Serbia
  country: RS
installation:
  name: Example Pančevo power station
  country: RS
  timezone: Europe/Belgrade  # the series are in local time, with both clock changes
  address: 5 Industrijska Road, 26000 Pančevo
  unlocode: RSPYJ
  latitude: 44.829140
  longitude: 20.676250

source_streams:
  - {id: gas, name: Natural gas, method: combustion, material: natural_gas, quantity: 280000 t, used_in: block}

energy_units:
  - {id: block, name: Combined-cycle block, kind: generator, electricity: 2062080 MWh}

processes:
  - id: generation
    name: Power generation
    description: One gas turbine with a steam turbine, without heat for sale.
    generation_series: generation.csv
    goods:
      - {id: electricity, name: Electricity, cn_code: 2716 00 00, quantity: 2062080 MWh}

electricity_exports:
  # Nominated through the outage in May, and on March nights together with the next declarant beyond the output.
  - declarant_eori: HU0000000001
    ppa_quantity: 450000 MWh
    nomination_series: nominations-hu.csv
    evidence:
      ppa: PPA of 20 October 2025
      no_congestion: Hourly statement of the transmission system operator
      nominations: Confirmations for the border with Hungary
      monthly_reports: Interim reports for January to June
  # Nominated more than its agreement covers.
  - declarant_eori: RO0000000002
    ppa_quantity: 30000 MWh
    nomination_series: nominations-ro.csv
    evidence:
      ppa: PPA of 9 January 2026
      no_congestion: Hourly statement of the transmission system operator
      nominations: Confirmations for the border with Romania
      monthly_reports: Interim report for March
  # Through Montenegro, where less was nominated in the last week, and with two days of congestion.
  - declarant_eori: IT00000000003
    ppa_quantity: 50000 MWh
    nomination_series: [nominations-it-serbia.csv, nominations-it-montenegro.csv]
    congested:
      - {start: 2026-07-14, end: 2026-07-16}
    evidence:
      ppa: PPA of 2 April 2026
      no_congestion: Hourly statements of both transmission system operators
      nominations: Confirmations for Serbia, Montenegro and Italy
      monthly_reports: Interim report for July

reporting:
  monitoring_plan_version: 2026-1
  description: A 300 MW combined-cycle station that runs at part load at night.
  data_quality: Gas is read from the fiscal meter, and net output from the hourly meter at the grid connection.
