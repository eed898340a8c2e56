"""Lesson 12: when optimizers fail, and how to choose one."""
