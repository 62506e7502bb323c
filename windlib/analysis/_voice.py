"""How an analysis words its advice, which depends on where its arguments are given."""

import re
import sys
import warnings

from windlib.analysis._findings import Findings
from windlib.reading import _values
from windlib.reading._errors import ReadError
from windlib.reading._record import counted, listed


class Voice:
    """For a caller in Python."""

    def fault(self, name: str, error: ReadError) -> str:
        return str(error)

    def note(self, text: str) -> str:
        return text

    def finish(self, findings: Findings) -> None:
        pass


class CommandVoice(Voice):
    """For ``windlib analyse``, whose user may never open the report."""

    def fault(self, name: str, error: ReadError) -> str:
        return error.message(command_line=True)

    def note(self, text: str) -> str:
        return re.sub(r"name it in (columns|units)", r"name it in --\1", text)

    def finish(self, findings: Findings) -> None:
        notes = findings.notes
        if assumed := [notes[n] for n in notes if n.text.startswith(_values.SPEED_ASSUMED)]:
            files = counted(max(assumed), "file")
            text = f"no unit is stated in {files}, so m/s is assumed. If it is not, pass --units"
            warnings.warn(text, stacklevel=3)
        if findings.passed:
            print(f"Passed over, as no records: {listed(findings.passed)}", file=sys.stderr)
