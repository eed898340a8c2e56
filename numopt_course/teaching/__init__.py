"""What ``numopt assign`` and ``numopt grade`` do. Those commands are the public interface.

Assigning: roster -> handout -> assignment. Grading: inbox (find the notebooks) -> owners (whose
they are) -> script (what to run) -> marking, kernel and in_kernel (run it) -> grading -> reports.
"""
