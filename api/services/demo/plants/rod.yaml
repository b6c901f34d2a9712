year: 2026
source_streams:
  - {id: coke, name: Coke, method: mass_balance, quantity: 190000 t, carbon_content: 87 %, used_in: works}
  - {id: coal, name: Injected coal, method: mass_balance, quantity: 70000 t, carbon_content: 78 %, used_in: works}
  - {id: gas, name: Natural gas, method: combustion, material: natural_gas, quantity: 14000 t, used_in: works}
  - {id: steel, name: Carbon in the steel, method: mass_balance, direction: output, quantity: 500000 t,
     carbon_content: 0.2 %, used_in: works}
purchased_precursors:
  - {id: sinter, name: Sinter}
processes:
  - id: works
    name: Blast furnace, converter and rolling mill
    intermediates:
      - {name: Hot metal, cn_code: 7201 10 11, quantity: 470000 t}
      - {name: Billets, cn_code: 7207 11 14, quantity: 520000 t, benchmark_route: C}
    precursors: [{source: sinter, quantity: 690000 t}]
    goods:
      - id: rod
        name: Wire rod
        cn_code: 7213 91 10
        quantity: 500000 t
        parameters: {reducing_agent: Coke, manganese: 0.6 %, chromium: 0.05 %, nickel: 0.03 %, other_alloys: 0.2 %,
                            scrap_per_tonne: 0.12 t/t, pre_consumer_scrap: 40 %}
reporting:
  description: An integrated works that buys its sinter and coke.
  data_quality: A mass balance over the whole works, from weighbridge records and laboratory analyses.
