"""Answers arithmetic questions with Python's own decimal and datetime, for the property tests to compare with.

Reads a JSON array of [operation, operand...] and writes an array of answers.
"""
import calendar
import datetime
import decimal
import json
import sys
from decimal import Decimal

decimal.setcontext(decimal.Context(prec=5000, rounding=decimal.ROUND_HALF_UP))


def plain(number):
    return "0" if number == 0 else format(number.normalize(), "f")


def quotient(left, right):
    rounded = (left / right).quantize(Decimal("1e-16"))
    return rounded or decimal.Context(prec=16, rounding=decimal.ROUND_HALF_UP).divide(left, right)


def numbers(left, right, places):
    left, right = Decimal(left), Decimal(right)
    floored = (left / right).to_integral_value(decimal.ROUND_FLOOR)
    results = [left + right, left - right, left * right, quotient(left, right), left - right * floored, abs(left),
               left.quantize(Decimal(1).scaleb(-places)), left.to_integral_value(decimal.ROUND_FLOOR)]
    return [plain(result) for result in results] + [str(int(left < right)), str(int(left == right))]


def column(values, bounds):
    values = sorted(Decimal(value) for value in values)
    totals = [sum(values), quotient(sum(values), Decimal(len(values))), values[0], values[-1],
              Decimal(len(set(values)))]
    counts = [[sum(value < bound for value in values), sum(value <= bound for value in values)]
              for bound in map(Decimal, bounds)]
    return {"sorted": [plain(value) for value in values], "totals": [plain(total) for total in totals],
            "counts": counts}


def moments(start, other, days, microseconds, months):
    start, other = datetime.datetime.fromisoformat(start), datetime.datetime.fromisoformat(other)
    day = start.date()
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    first = datetime.date(year, month + 1, 1)
    results = [day + datetime.timedelta(days), (day - other.date()).days, day.toordinal(), day.isoweekday() % 7 + 1,
               day.timetuple().tm_yday, start + datetime.timedelta(microseconds=microseconds),
               (start - other) // datetime.timedelta(microseconds=1), first + datetime.timedelta(day.day - 1),
               first.replace(day=min(day.day, calendar.monthrange(year, month + 1)[1]))]
    return [str(result) for result in results]


OPERATIONS = {"numbers": numbers, "column": column, "moments": moments}
json.dump([OPERATIONS[name](*operands) for name, *operands in json.load(sys.stdin)], sys.stdout)
