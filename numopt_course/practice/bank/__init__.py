"""The exercises: one module or package a lesson, found by its name (lesson01, lesson02, …)."""
