"""Time `jcap import` on a year of invented bookings: python -m benchmarks.importing [ROWS ...]"""

from __future__ import annotations

import argparse
import os
import random
import sys
import tempfile
import time
from datetime import datetime, timedelta
from itertools import permutations
from pathlib import Path

from jcap_model.network.sea_routes import known_ports

HEADER = "Booking,Shipper,POL,POD,Gate in,Equipment,Qty,Freight,Contract no,Status,Commodity\n"
BOXES = "20GP", "40HC", "45G1", "22G1", "L5G1"


def write_bookings(path: Path, rows: int, lanes: int) -> None:
    """Nearly every time and amount differs from every other, which is the slow case."""
    draw, start = random.Random(0), datetime(2025, 1, 6)
    ends = draw.sample(list(permutations(draw.sample(sorted(known_ports()), 80), 2)), lanes)
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for number in range(rows):
            day = start + timedelta(seconds=draw.randrange(52 * 7 * 86400))
            contract = draw.choice(["", f"C-{draw.randrange(900)}"])
            status = "Cancelled" if draw.random() < 0.08 else "Confirmed"
            file.write(
                f'B{number:08},"Shipper {draw.randrange(9000)}, Ltd",{",".join(draw.choice(ends))},'
                f"{day:%d/%m/%Y %H:%M:%S},{draw.choice(BOXES)},{draw.randint(1, 6)},"
                f"{draw.uniform(300, 20000):.2f},{contract},{status},General cargo\n"
            )


def jcap(*arguments: object) -> tuple[float, float]:
    """Seconds, and the most memory in MB. For Linux."""
    began, command = time.perf_counter(), [sys.executable, "-m", "jcap_xl.cli", *map(str, arguments)]
    silent = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=silent), 0)
    if status:
        sys.exit(f"jcap {arguments[0]} failed.")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[250_000, 1_000_000])
    parser.add_argument("--lanes", type=int, default=400)
    parser.add_argument(
        "--empty", action="store_true", help="fill Cargo, by box type, and not the paper's sheets"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        book, bookings, out = (Path(folder, name) for name in ("new.xlsm", "bookings.csv", "out.xlsm"))
        jcap("new", book, *["--empty"] * arguments.empty)
        for rows in arguments.rows:
            write_bookings(bookings, rows, arguments.lanes)
            seconds, megabytes = jcap("import", book, bookings, "--out", out)
            size = bookings.stat().st_size / 2**20
            print(f"{rows:>10,} rows, a file of {size:3.0f} MB: {seconds:5.1f} s, {megabytes:4.0f} MB")


if __name__ == "__main__":
    main()
