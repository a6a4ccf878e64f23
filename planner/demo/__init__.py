"""A made-up dam to try the application on."""

from planner.demo.load import DEMO_NAME, load_demo

__all__ = ["DEMO_NAME", "load_demo"]
