"""The built add-in's VBA in pyOpenVBA's interpreter, with xlwings' DLL and COM stood in for.

The stand-in converts values as pywin32 does, and calls the real bridge.
"""

import re

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue, VBAInt

from xlrisk.hosts.excel import bridge

PYTHON = "C:\\Users\\O'Néil & 山\\.venv\\Scripts\\pythonw.exe"


def from_vba(value):
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(from_vba, value.elements()))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(from_vba(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, VBAErrorValue):
        return -2_146_828_288 + value.number
    return None if value is EMPTY else int(value) if isinstance(value, VBAInt) else value


def to_vba(answer):
    """As CallUDF does, one cell becomes a value and one row a list."""
    if not isinstance(answer, list):
        return answer
    if len(answer) == 1:
        return answer[0][0] if len(answer[0]) == 1 else VBAArray([(0, len(answer[0]) - 1)], items=list(answer[0]))
    by_column = [cell for column in zip(*answer, strict=True) for cell in column]
    return VBAArray([(0, len(answer) - 1), (0, len(answer[0]) - 1)], items=by_column)


class Python(VBAObject):
    def __init__(self):
        self.requests, self.is_broken = [], False

    @method
    def CallUDF(self, module, request, details):
        assert module == bridge.__name__
        self.requests.append((request, *from_vba(details)))
        if self.is_broken:
            raise VBARuntimeError(1000, "Could not create Python process.")
        return to_vba(getattr(bridge, request)(*from_vba(details)))


class Machine:
    """`caller` is the address of the calling cell, or None for a macro."""

    def __init__(self, modules, monkeypatch):
        self.excel, self.python = ExcelApplication(), Python()
        self.book = self.excel.add_workbook()
        self.caller, self.counts_from_1904, self.scripts = "H1", False, 0
        for name, code in modules.items():
            if name.startswith("Xlrisk"):
                # The interpreter does not take the Wizard's attributes, which are no statements.
                self.excel.add_module(re.sub(r"Attribute \w+\.VB_.*\n", "", code), name=name)
        # Its sheets cannot call an add-in, so formulas are held but not calculated.
        monkeypatch.setattr("pyopenvba.apps.excel._calc.Calculator._computed", lambda *args, **kwargs: 0.0)
        host = self.excel.interpreter.host
        look_up = host.global_object
        monkeypatch.setattr(host, "global_object", lambda name: self.python if name == "xlpy" else look_up(name))
        self.supply(monkeypatch, self.excel.application, "Caller", self._calling_cell)
        self.supply(monkeypatch, self.book, "Date1904", lambda: self.counts_from_1904)

    @staticmethod
    def supply(monkeypatch, owner, name, get):
        """A property of Excel's that the interpreter lacks."""

        class Lender(VBAObject):
            @member(name=name)
            def lent(self):
                return get()

        monkeypatch.setitem(type(owner)._vba_members, name.lower(), Lender._vba_members[name.lower()])

    def _calling_cell(self):
        return self.excel.application.vba_get("Range", [self.caller]) if self.caller else VBAErrorValue(2023)

    def do(self, statements):
        self.scripts += 1
        self.excel.add_module(f"Sub Script{self.scripts}()\n{statements}\nEnd Sub\n", name=f"Scripts{self.scripts}")
        self.excel.run(f"Script{self.scripts}")

    def value(self, expression):
        return self.excel.evaluate(expression)
