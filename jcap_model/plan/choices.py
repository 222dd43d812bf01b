"""Between a service's named Choice and its ServiceOption."""

from jcap_model.case import WEEKDAYS, Case, Service
from jcap_model.case.records import allowed_numbers, alternatives, is_partners
from jcap_model.errors import InputError, refusal
from jcap_model.network.service_options import OptionMaker, ServiceOption
from jcap_model.plan.decisions import Choice
from jcap_model.words import counted


def option_of(maker: OptionMaker, service: Service, choice: Choice) -> ServiceOption:
    """Whether or not the service allows it. Raises InputError if its ship could not run it."""
    if (option := option_as_stated(maker, service, choice)).ruled_out:
        raise _cannot_run(choice, option)
    return option


def option_as_stated(maker: OptionMaker, service: Service, choice: Choice) -> ServiceOption:
    """Even one that its ship could not run. Raises InputError if it has no timetable to be costed by."""
    if is_partners(service):
        return maker.partners(service)
    if choice.ship_type is None:
        return maker.idle(service)
    ship = next(ship for ship in maker.case.ship_types if ship.ship_type == choice.ship_type)
    if choice.ships is None and len(set(allowed_numbers(service))) > 1:
        raise refusal(service.service, "Its number of ships is not stated.", "Give it after its ship type.")
    option = maker.run(
        service, ship, int(choice.ships or allowed_numbers(service)[0]) if allowed_numbers(service) else None
    )
    if not option.sails:
        raise _cannot_run(choice, option)
    if choice.ships not in (None, option.ships):
        cause = f"Its typed days take {counted(option.ships, 'ship')}, not {choice.ships}."
        raise refusal(service.service, cause, "Give it allowed numbers of ships, to choose from.")
    return option


def why_ruled_out(choice: Choice, option: ServiceOption) -> str:
    count = f" with {counted(choice.ships, 'ship')}" if choice.ships else ""
    return f"{option.ship_type or 'The partner'}{count} cannot run it: {option.ruled_out}"


def _cannot_run(choice: Choice, option: ServiceOption) -> InputError:
    cure = "Choose another ship type or number of ships."
    return refusal(choice.service, f"{why_ruled_out(choice, option)}.", cure)


def choice_of(service: Service, option: ServiceOption, day: int) -> Choice:
    return Choice(
        service=service.service,
        departure_day=WEEKDAYS[day] if option.sails else None,
        ship_type=option.ship_type,
        ships=option.ships if option.sails and allowed_numbers(service) else None,
    )


def differences(choice: Choice, option: ServiceOption) -> int:
    """In how many of ship type and number of ships the option departs from what the choice states."""
    if option.sails and option.ship is None:
        return 0
    if is_idle(choice):
        return 2 * option.sails
    return (choice.ship_type not in (None, option.ship_type)) + (choice.ships not in (None, option.ships))


def is_idle(choice: Choice) -> bool:
    return choice.ship_type is None and choice.departure_day is None and not choice.ships


def todays_choices(case: Case) -> list[Choice]:
    """For the services that say anything of today, with None for what they leave open. A partner's has none.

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
            if not is_partners(s)
        ]
        one_sails = any(each.ships != 0 and not is_idle(each) for each in stated)
        for choice in stated:
            if choice.ships == 0 or (one_sails and is_idle(choice)):
                found.append(Choice(service=choice.service, departure_day=None, ship_type=None))
            elif not is_idle(choice):
                found.append(choice)
    return found
