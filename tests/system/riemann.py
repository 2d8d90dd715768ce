"""Riemann problems on [-1, 1], with their exact solutions and the measures of a captured one."""

from dataclasses import dataclass

import numpy as np

from waves import component


def root(function, low, high):
    """Of a monotone function, by bisection."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if function(low) * function(middle) <= 0 else (middle, high)
    return middle


@dataclass
class Riemann:
    """The exact `name` at the end is linear between the points (x, y)."""

    case: dict
    name: str
    x: np.ndarray
    y: np.ndarray
    shock: float
    behind: float
    ahead: float

    def profile(self, snapshot):
        values = component(snapshot, self.name).ravel()
        on_cells = len(values) == snapshot.attrs["cells"][0]
        x = (2 * np.arange(len(values)) + on_cells) / snapshot.attrs["cells"][0] - 1
        return x[abs(x) < 0.9], values[abs(x) < 0.9]

    def error(self, snapshot):
        x, values = self.profile(snapshot)
        return np.mean(np.abs(values - np.interp(x, self.x, self.y)))

    def overshoot(self, snapshot):
        """The largest rise anywhere in a profile that should only fall, over the shock's jump."""
        x, values = self.profile(snapshot)
        beyond = max(values.max() - self.y[0], self.y[-1] - values.min())
        ripple = np.max(values - np.minimum.accumulate(values)) / 2
        near = values[np.abs(x - self.shock) < 0.1]
        low, high = sorted((self.behind, self.ahead))
        return max(beyond, ripple, near.max() - high, low - near.min()) / (high - low)

    def width(self, snapshot):
        """In cells, from 10% of the jump to 90%."""
        x, values = self.profile(snapshot)
        share = (values[np.abs(x - self.shock) < 0.1] - self.ahead) / (self.behind - self.ahead)
        share = np.maximum.accumulate(share[::-1] if self.shock > 0 else share)
        return np.ptp(np.interp([0.1, 0.9], share, np.arange(len(share))))


def jump(left, right):
    return f"if(x < 0, {left}, {right})"


def between_walls(end, **keys):
    return {**keys, "grid": {"lower": [-1], "upper": [1], "boundary": "wall"},
            "time": {"end": end, "cfl": 0.5}}


def two_waves(case, name, dual, left, right):
    """A state at rest, `left` > `right`, of q' = -dv/dx and v' = -d dual(q)/dx. The shock runs
    into the slower side, and a rarefaction into the faster."""
    def speed(q):
        return np.sqrt((dual(q + 1e-6) - dual(q - 1e-6)) / 2e-6)

    def by_shock(q):
        return np.sqrt((dual(q) - dual(slow)) * (q - slow))

    def by_rarefaction(q):
        return abs(q - fast) * np.mean(speed(fast + (q - fast) * (np.arange(500) + 0.5) / 500))

    slow, fast = sorted((left, right), key=speed)
    middle = root(lambda q: by_shock(q) - by_rarefaction(q), right, left)
    reach = case["time"]["end"] * (1 if slow == right else -1)
    shock, fan = reach * by_shock(middle) / abs(middle - slow), np.linspace(fast, middle, 200)
    x, y = np.r_[-reach * speed(fan), shock, shock * (1 + 1e-9)], np.r_[fan, middle, slow]
    order = np.argsort(x)
    return Riemann(case, name, x[order], y[order], shock, middle, slow)


def acoustic(left=2, gamma=2):
    case = between_walls(0.75 / left**((gamma - 1) / 2), system="acoustics", energy="polytropic",
                         parameters={"gamma": gamma}, initial={"rho": jump(left, 1)})
    return two_waves(case, "rho", lambda rho: rho**gamma / gamma, left, 1)


def kerr(left=2, right=0.2):
    def field(d):  # solves E + E^3 = D
        return 2 / np.sqrt(3) * np.sinh(np.arcsinh(1.5 * np.sqrt(3) * d) / 3)

    case = between_walls(0.75, system="maxwell", energy="kerr", parameters={"chi3": 1},
                         initial={"D2": jump(left, right)})
    case["grid"].update(boundary="pml", pml_cells=10)  # a wall would short the field
    return two_waves(case, "D2", field, left, right)


def gas(left=(1, 1), right=(0.125, 0.1), end=0.4, gamma=1.4):
    """Density and pressure at rest on either side; by default Sod's."""
    (rho_l, p_l), (rho_r, p_r) = left, right
    c_l, mu = np.sqrt(gamma * p_l / rho_l), (gamma - 1) / (gamma + 1)

    def by_rarefaction(p):
        return 2 * c_l / (gamma - 1) * (1 - (p / p_l)**((gamma - 1) / (2 * gamma)))

    def by_shock(p):
        return (p - p_r) * np.sqrt((1 - mu) / (rho_r * (p + mu * p_r)))

    p = root(lambda p: by_shock(p) - by_rarefaction(p), p_r, p_l)
    u, behind = by_shock(p), rho_r * (p + mu * p_r) / (p_r + mu * p)
    shock, fan = end * u * behind / (behind - rho_r), np.linspace(p_l, p, 200)
    rho = rho_l * (fan / p_l)**(1 / gamma)
    x = end * (by_rarefaction(fan) - np.sqrt(gamma * fan / rho))
    entropy = [f"{r}*log({pressure}/{r}^{gamma})" for r, pressure in (left, right)]
    case = between_walls(end, system="euler", energy="ideal-gas", parameters={"gamma": gamma},
                         initial={"rho": jump(rho_l, rho_r), "rhoS": jump(*entropy)})
    return Riemann(case, "rho", np.r_[x, end * u, end * u + 1e-9, shock, shock + 1e-9],
                   np.r_[rho, rho[-1], behind, behind, rho_r], shock, behind, rho_r)
