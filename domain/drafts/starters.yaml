# The usual sources of each kind of plant, after the system boundaries in Annex I 3 of Regulation (EU) 2025/2547.
# A `material` brings the standard factors of Annex II G. A CN code is given only where the category has just one.

cement_works:
  sector: cement
  name: Integrated cement works
  description: A kiln makes clinker, and a mill grinds it into cement.
  data:
    source_streams:
      - {id: calcination, name: Calcination (clinker produced), method: process, material: clinker, used_in: kiln}
      - {id: coal, name: Coal, method: combustion, material: other_bituminous_coal, used_in: kiln}
      - {id: petcoke, name: Petroleum coke, method: combustion, material: petroleum_coke, used_in: kiln}
    processes:
      - id: kiln
        name: Kiln
        goods: [{id: clinker, name: Clinker, cn_code: 2523 10 00}]
      - id: mill
        name: Cement mill
        goods: [{id: cement, name: Cement}]
        precursors: [{source: clinker}]

grinding_plant:
  sector: cement
  name: Cement grinding plant
  description: Bought clinker is ground into cement.
  data:
    purchased_precursors:
      - {id: clinker, name: Clinker, cn_code: 2523 10 00}
    processes:
      - id: mill
        name: Cement mill
        goods: [{id: cement, name: Cement}]
        precursors: [{source: clinker}]

calcined_clay_plant:
  sector: cement
  name: Clay calciner
  description: Kaolinic clay is dried and calcined.
  data:
    source_streams:
      - {id: gas, name: Natural gas, method: combustion, material: natural_gas, used_in: calciner}
    processes:
      - id: calciner
        name: Calciner
        goods: [{id: calcined_clay, name: Calcined clay, cn_code: 2507 00 80}]

integrated_steel_works:
  sector: iron_steel
  name: Integrated steel works
  description: Sinter plant, blast furnace, oxygen converter and rolling mill, as one joint process with a mass balance.
  data:
    source_streams:
      - {id: coke, name: Coke, method: mass_balance, used_in: works}
      - {id: coal, name: Injected coal, method: mass_balance, used_in: works}
      - {id: ore, name: Iron ore, method: mass_balance, used_in: works}
      - {id: limestone, name: Limestone, method: mass_balance, used_in: works}
      - {id: scrap, name: Scrap, method: mass_balance, material: steel_scrap, used_in: works}
      - {id: gas, name: Natural gas, method: mass_balance, material: natural_gas, used_in: works}
      - {id: steel_carbon, name: Steel, method: mass_balance, direction: output, used_in: works}
      - {id: slag, name: Slag, method: mass_balance, direction: output, used_in: works}
    processes:
      - id: works
        name: Steel works
        goods: [{id: rolled_steel, name: Rolled steel}]
        intermediates:
          - {id: sinter, name: Sintered ore, cn_code: 2601 12 00}
          - {id: pig_iron, name: Pig iron}
          - {id: crude_steel, name: Crude steel}

electric_arc_works:
  sector: iron_steel
  name: Electric arc furnace and rolling mill
  description: Scrap is melted and cast, and the crude steel is rolled.
  data:
    source_streams:
      - {id: scrap, name: Scrap, method: mass_balance, material: steel_scrap, used_in: furnace}
      - {id: electrodes, name: Electrodes, method: mass_balance, material: eaf_carbon_electrodes, used_in: furnace}
      - {id: charge_carbon, name: Charge carbon, method: mass_balance, material: eaf_charge_carbon, used_in: furnace}
      - {id: steel_carbon, name: Steel, method: mass_balance, direction: output, used_in: furnace}
      - {id: furnace_gas, name: Natural gas for the furnace, method: combustion, material: natural_gas, used_in: furnace}
      - {id: mill_gas, name: Natural gas for reheating, method: combustion, material: natural_gas, used_in: mill}
    purchased_precursors:
      - {id: ferro_manganese, name: Ferro-manganese}
    processes:
      - id: furnace
        name: Furnace and casting
        goods: [{id: billets, name: Billets}]
        precursors: [{source: ferro_manganese}]
      - id: mill
        name: Rolling mill
        goods: [{id: bars, name: Bars}]
        precursors: [{source: billets}]

direct_reduction_plant:
  sector: iron_steel
  name: Direct reduction plant
  description: Bought pellets are reduced with natural gas.
  data:
    source_streams:
      - {id: gas, name: Natural gas, method: mass_balance, material: natural_gas, used_in: shaft}
      - {id: iron_carbon, name: Direct reduced iron, method: mass_balance, direction: output, used_in: shaft}
    purchased_precursors:
      - {id: pellets, name: Iron ore pellets, cn_code: 2601 12 00}
    processes:
      - id: shaft
        name: Shaft furnace
        goods: [{id: dri, name: Direct reduced iron}]
        precursors: [{source: pellets}]

ferro_alloy_smelter:
  sector: iron_steel
  name: Ferro-alloy smelter
  description: Ore is reduced to ferro-manganese, ferro-chromium or ferro-nickel.
  data:
    source_streams:
      - {id: coke, name: Coke, method: mass_balance, used_in: furnace}
      - {id: ore, name: Ore, method: mass_balance, used_in: furnace}
      - {id: electrode_paste, name: Electrode paste, method: mass_balance, used_in: furnace}
      - {id: alloy_carbon, name: Alloy, method: mass_balance, direction: output, used_in: furnace}
      - {id: slag, name: Slag, method: mass_balance, direction: output, used_in: furnace}
    processes:
      - id: furnace
        name: Submerged arc furnace
        goods: [{id: alloy, name: Ferro-alloy}]

steel_products_plant:
  sector: iron_steel
  name: Maker of steel products
  description: Bought steel becomes screws, wire, tubes, structures or other products.
  data:
    source_streams:
      - {id: gas, name: Natural gas for heat treatment, method: combustion, material: natural_gas, used_in: production}
    purchased_precursors:
      - {id: steel, name: Bought steel}
    processes:
      - id: production
        name: Production
        goods: [{id: product, name: Steel product}]
        precursors: [{source: steel}]

aluminium_smelter:
  sector: aluminium
  name: Primary aluminium smelter
  description: Electrolysis with pre-baked anodes, and a cast house.
  data:
    source_streams:
      - {id: anodes, name: Anodes consumed, method: process, used_in: smelter}
      - {id: gas, name: Natural gas for the cast house, method: combustion, material: natural_gas, used_in: smelter}
    emission_sources:
      - {id: potline, name: Anode effects, method: pfc_slope, used_in: smelter}
    processes:
      - id: smelter
        name: Smelter
        goods: [{id: aluminium, name: Unwrought aluminium, benchmark_route: K}]

aluminium_remelter:
  sector: aluminium
  name: Aluminium recycling plant
  description: Scrap is melted and cast, with some bought unwrought aluminium.
  data:
    source_streams:
      - {id: gas, name: Natural gas, method: combustion, material: natural_gas, used_in: melting}
    purchased_precursors:
      - {id: ingots, name: Unwrought aluminium}
    processes:
      - id: melting
        name: Melting and casting
        goods: [{id: aluminium, name: Secondary aluminium, benchmark_route: L}]
        precursors: [{source: ingots}]

aluminium_products_plant:
  sector: aluminium
  name: Maker of aluminium products
  description: Bought aluminium is extruded, rolled, drawn or cast.
  data:
    source_streams:
      - {id: gas, name: Natural gas, method: combustion, material: natural_gas, used_in: forming}
    purchased_precursors:
      - {id: billets, name: Bought aluminium}
    processes:
      - id: forming
        name: Forming
        goods: [{id: product, name: Aluminium product}]
        precursors: [{source: billets}]

ammonia_urea_plant:
  sector: fertilisers
  name: Ammonia and urea plant
  description: Natural gas is reformed to ammonia, of which some or all becomes urea.
  data:
    source_streams:
      - {id: gas, name: Natural gas (feedstock and fuel), method: combustion, material: natural_gas, used_in: ammonia_plant}
    processes:
      - id: ammonia_plant
        name: Ammonia plant
        goods: [{id: ammonia, name: Ammonia}]
      - id: urea_plant
        name: Urea plant
        goods: [{id: urea, name: Urea}]
        precursors: [{source: ammonia}]

nitrate_plant:
  sector: fertilisers
  name: Nitric acid and nitrate plant
  description: Bought ammonia becomes nitric acid and then a nitrate fertiliser. The N2O is measured.
  data:
    emission_sources:
      - {id: tail_gas, name: Tail gas, method: measurement, gas: N2O, used_in: acid_plant}
    purchased_precursors:
      - {id: ammonia, name: Ammonia}
    processes:
      - id: acid_plant
        name: Nitric acid plant
        goods: [{id: nitric_acid, name: Nitric acid, cn_code: 2808 00 00}]
        precursors: [{source: ammonia}]
      - id: nitrate_plant
        name: Nitrate plant
        goods: [{id: nitrate, name: Ammonium nitrate}]
        precursors: [{source: nitric_acid}, {source: ammonia}]

mixed_fertiliser_plant:
  sector: fertilisers
  name: Mixed fertiliser plant
  description: Bought ammonia and urea are granulated or blended.
  data:
    source_streams:
      - {id: gas, name: Natural gas for drying, method: combustion, material: natural_gas, used_in: granulation}
    purchased_precursors:
      - {id: ammonia, name: Ammonia}
      - {id: urea, name: Urea}
    processes:
      - id: granulation
        name: Granulation
        goods: [{id: fertiliser, name: Mixed fertiliser}]
        precursors: [{source: ammonia}, {source: urea}]

steam_reformer:
  sector: hydrogen
  name: Steam reformer
  description: Hydrogen from natural gas.
  data:
    source_streams:
      - {id: gas, name: Natural gas (feedstock and fuel), method: combustion, material: natural_gas, used_in: reformer}
    processes:
      - id: reformer
        name: Reformer
        goods: [{id: hydrogen, name: Hydrogen, cn_code: 2804 10 00}]

electrolyser:
  sector: hydrogen
  name: Water electrolyser
  description: Hydrogen from water and electricity.
  data:
    processes:
      - id: electrolysis
        name: Electrolysis
        goods: [{id: hydrogen, name: Hydrogen, cn_code: 2804 10 00}]

thermal_power_station:
  sector: electricity
  name: Gas-fired power station
  description: A generator burns fuel, and declarants import its electricity.
  data:
    source_streams:
      - {id: gas, name: Natural gas, method: combustion, material: natural_gas, used_in: generator}
    energy_units:
      - {id: generator, name: Generator, kind: generator}
    processes:
      - id: generation
        name: Power generation
        goods: [{id: electricity, name: Electricity, cn_code: 2716 00 00}]

renewable_power_station:
  sector: electricity
  name: Wind, solar or hydro power station
  description: A generator burns no fuel, and declarants import its electricity.
  data:
    energy_units:
      - {id: generator, name: Generator, kind: generator, renewable: true}
    processes:
      - id: generation
        name: Power generation
        goods: [{id: electricity, name: Electricity, cn_code: 2716 00 00}]
