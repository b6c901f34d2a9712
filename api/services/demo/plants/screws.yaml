year: 2026
source_streams:
  - {id: gas, name: Natural gas for hardening, method: combustion, material: natural_gas, quantity: 620 t, used_in: forming}
purchased_precursors:
  - {id: rod, name: Wire rod with verified values}
  - {id: spot_rod, name: Wire rod from a trader, cn_code: 7213 91 10, country: CN}
processes:
  - id: forming
    name: Cold forming and hardening
    precursors: [{source: rod, quantity: 8400 t}, {source: spot_rod, quantity: 1500 t}]
    goods:
      - id: screws
        name: Hexagon screws
        cn_code: 7318 15 88
        quantity: 9000 t
        scrap: 900 t
        parameters: {reducing_agent: Coke, manganese: 0.6 %, chromium: 0.05 %, nickel: 0.03 %, other_alloys: 0.2 %,
                     scrap_per_tonne: 0.13 t/t, pre_consumer_scrap: 40 %}
reporting:
  description: Wire drawing, cold heading, thread rolling and a gas-fired hardening line.
  data_quality: Gas from the supplier's invoices; rod and screws from the stock system.
