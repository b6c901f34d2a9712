"""The texts on which the advice rests. None of them binds a CBAM operator, and each citation says so."""


def monitoring_regulation(point: str) -> str:
    return f"EU ETS practice: 2018/2066 {point}"


def allocation_rules(point: str) -> str:
    return f"EU ETS practice: 2019/331 Annex VII {point}"


def order_of_2008(point: str) -> str:
    return f"EU ETS practice: French order of 31 March 2008, Annex I {point}"


ORDER_OF_2010 = "EU ETS practice: French order of 1 April 2010"
