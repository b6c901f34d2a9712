year: 2026
source_streams:
  - {id: coke_breeze, name: Coke breeze, method: mass_balance, quantity: 48000 t, carbon_content: 85 %, used_in: strand}
  - {id: limestone, name: Limestone, method: process, quantity: 110000 t, composition: {caco3: 95 %}, used_in: strand}
  - {id: gas, name: Ignition gas, method: combustion, material: natural_gas, quantity: 1500 t, used_in: strand}
processes:
  - id: strand
    name: Sinter strand
    electricity: 41000 MWh
    goods: [{id: sinter, name: Iron ore sinter, cn_code: 2601 12 00, quantity: 1000000 t}]
reporting:
  description: One sinter strand that sells its whole output.
  data_quality: Belt weighers, with weekly analyses of coke and limestone.
