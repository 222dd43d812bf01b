"""Between a service's named Choice and its ServiceOption."""

from jcap_model.case import WEEKDAYS, Case, Service
from jcap_model.case.records import alternatives
from jcap_model.errors import refusal
from jcap_model.network.options import OptionMaker, ServiceOption
from jcap_model.plan.decisions import Choice
from jcap_model.words import counted


def option_of(maker: OptionMaker, service: Service, choice: Choice) -> ServiceOption:
    """Whether or not the service allows it. Raises InputError if no ship could run it."""
    if choice.ship_type is None:
        return maker.idle(service)
    ship = next(ship for ship in maker.case.ship_types if ship.ship_type == choice.ship_type)
    if choice.ships is None and len(set(service.ships or ())) > 1:
        raise refusal(service.service, "Its number of ships is not stated.", "Give it after its ship type.")
    option = maker.run(service, ship, int(choice.ships or service.ships[0]) if service.ships else None)
    if choice.ships not in (None, option.ships) and not option.ruled_out:
        cause = f"Its typed days take {counted(option.ships, 'ship')}, not {choice.ships}."
        raise refusal(service.service, cause, "Give it allowed numbers of ships, to choose from.")
    if option.ruled_out:
        count = f" with {counted(choice.ships, 'ship')}" if choice.ships else ""
        cause = f"{ship.ship_type}{count} cannot run it: {option.ruled_out}."
        raise refusal(service.service, cause, "Choose another ship type or number of ships.")
    return option


def choice_of(service: Service, option: ServiceOption, day: int) -> Choice:
    return Choice(
        service=service.service,
        departure_day=WEEKDAYS[day] if option.ship else None,
        ship_type=option.ship_type,
        ships=option.ships if option.ship and service.ships else None,
    )


def differences(choice: Choice, option: ServiceOption) -> int:
    """In how many of ship type and number of ships the option departs from what the choice states."""
    if is_idle(choice):
        return 2 * (option.ship is not None)
    return (choice.ship_type not in (None, option.ship_type)) + (choice.ships not in (None, option.ships))


def is_idle(choice: Choice) -> bool:
    return choice.ship_type is None and choice.departure_day is None and not choice.ships


def todays_choices(case: Case) -> list[Choice]:
    """For the services that say anything of today, with None for what they leave open.

    A service with nothing stated does not sail today if another of its group does.
    """
    found = []
    for members in alternatives(case):
        stated = [
            Choice(
                service=s.service,
                departure_day=s.current_departure_day,
                ship_type=s.current_ship_type,
                ships=s.current_ships and int(s.current_ships),
            )
            for s in members
        ]
        one_sails = any(each.ships != 0 and not is_idle(each) for each in stated)
        for choice in stated:
            if choice.ships == 0 or (one_sails and is_idle(choice)):
                found.append(Choice(service=choice.service, departure_day=None, ship_type=None))
            elif not is_idle(choice):
                found.append(choice)
    return found
