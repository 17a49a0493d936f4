from verification.demo.cast import Cast


def prepare_holders(cast: Cast) -> None:
    pass


def trade(cast: Cast) -> None:
    pass
