"""Writes the instances of `problems.py` as XCSP3. It needs the extra `peers`.

python -m benchmarks.models DIR [NAME ...]
"""

import argparse
import subprocess
import sys
from pathlib import Path

# A function of `problems.py`, and its arguments with the seed last. Only the first folder took part in tuning `best`.
INSTANCES = {
    "tuning": {
        "job_shop": ["10-10-125-1", "10-10-135-2", "15-15-122-3", "15-15-135-4", "20-10-103-5"],
        "project": ["20-2-110-1", "30-4-120-2", "30-4-130-3", "60-4-115-4", "90-4-112-5"],
        "squares": ["12-26-0", "14-32-0", "15-36-0", "17-43-0", "20-54-0"],
        "bins": ["40-101-1", "60-101-2", "120-102-3", "250-102-4"],
        "nonogram": ["25-40-1", "30-42-2", "30-45-3", "40-50-4"],
        "knight": ["12-0", "20-0", "30-0", "40-0"],
        "cars": ["50-18-1", "80-20-2", "100-22-3", "150-24-4"],
        "design": ["9-24-8-3-2-0", "13-26-6-3-1-0", "15-35-7-3-1-0", "16-16-6-6-2-0", "15-21-7-5-2-0"],
        "guards": ["6-3-0", "7-4-0", "8-5-0", "9-5-0"],
        "magic": ["7-0", "10-0", "13-0", "16-0"],
        "ruler": ["9-43-0", "10-55-0", "11-74-0", "12-95-0"],
    },
    "held-out": {
        "open_shop": ["5-102-1", "6-105-2", "7-108-3", "8-108-4", "10-108-5"],
        "windows": ["15-105-1", "20-105-2", "30-108-3", "50-108-4"],
        "strip": ["10-12-105-1", "14-16-108-2", "20-20-110-3", "30-24-112-4"],
        "roster": ["12-14-1", "16-21-2", "24-28-3", "40-28-4"],
        "hamilton": ["100-200-1", "200-200-2", "400-250-3", "800-300-4"],
        "league": ["8-0", "10-0", "12-0", "14-0"],
        "graceful": ["3-4-0", "4-2-0", "4-3-0", "5-2-0"],
        "code": ["16-8-2-4-0", "20-10-3-6-0", "24-12-2-6-0", "30-10-4-7-0"],
        "langford": ["2-10-0", "3-12-0", "3-17-0", "2-40-0"],
        "quasigroup": ["7-0", "8-0", "9-0", "12-0"],
        "bandwidth": ["20-40-5-1", "30-60-7-2", "40-70-8-3", "50-90-11-4"],
    },
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="such as job_shop-10-10-125-1; by default, all that are listed")
    options = parser.parse_args()
    listed = (Path(part, f"{name}-{one}") for part, names in INSTANCES.items() for name in names for one in names[name])
    for path in map(options.folder.joinpath, options.names or listed):
        path.parent.mkdir(parents=True, exist_ok=True)
        arguments = f"-data=[{path.name.replace('-', ',')}]", f"-output={path.name}.xml"
        script = Path(__file__).with_name("problems.py").absolute()
        subprocess.run([sys.executable, script, *arguments], cwd=path.parent, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main()
