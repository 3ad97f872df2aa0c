"""A simulation as a command objective: it reads one x a line and prints one f(x) a line.

x is a launch angle in radians, and f(x) is how far a ball with air drag has flown when it lands.
"""

import math
import sys

GRAVITY = 9.81
SPEED = 30.0
DRAG = 0.02
STEP = 1e-3


def distance(angle: float) -> float:
    """Step the flight forward until the ball is below the ground."""
    x, y = 0.0, 0.0
    vx, vy = SPEED * math.cos(angle), SPEED * math.sin(angle)
    while y + vy * STEP > 0.0:
        x, y = x + vx * STEP, y + vy * STEP
        slowing = DRAG * math.hypot(vx, vy)
        vx, vy = vx - slowing * vx * STEP, vy - (GRAVITY + slowing * vy) * STEP
    # Only a part of the last step is flown, which keeps f continuous.
    return x - vx * y / vy if y > 0.0 else x


if __name__ == "__main__":
    for line in sys.stdin:
        # Without the flush, the answer would stay in Python's buffer.
        print(distance(float(line)), flush=True)
