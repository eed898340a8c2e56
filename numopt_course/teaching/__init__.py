"""What ``numopt assign`` and ``numopt grade`` do. Those commands are the public interface.

Assigning: roster and exports (the class list) -> handout, with own_source, wheel and gradescope
-> assignment.

Grading, which grading.py directs: inbox (find the notebooks) -> uploads, register and owners (whose
they are) -> variants (with whose numbers) and arrivals (when) -> script (what to run) -> batch,
marking, kernel and in_kernel (run it) -> scoring, with the instructor's rules, overrides and
written marks -> reports, history and returns.
"""
