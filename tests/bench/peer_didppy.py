"""The recursion as a model for didppy, solved by its complete anytime beam search (CABS)."""

import importlib

from peer_problem import Answer, Problem, run_peer


def cheapest_moves(problem: Problem) -> tuple[list[int], list[int]]:
    """The cheapest move into each set, and out of each."""

    def cheapest(sources: list[int], targets: list[int]) -> int:
        weights = (problem.weights[a][b] for a in sources for b in targets)
        return min((weight for weight in weights if weight >= 0), default=0)

    nodes = set(range(len(problem.weights)))
    pairs = [(inside, list(nodes.difference(inside))) for inside in problem.sets]
    return [cheapest(b, a) for a, b in pairs], [cheapest(a, b) for a, b in pairs]


def solve(problem: Problem, seconds: float, threads: int) -> Answer:
    dp = importlib.import_module("didppy")
    model = dp.Model()
    nowhere = len(problem.weights)
    set_type = model.add_object_type(number=len(problem.sets))
    node_type = model.add_object_type(number=nowhere + 1)
    remaining = model.add_set_var(object_type=set_type, target=list(range(1, len(problem.sets))))
    at = model.add_element_var(object_type=node_type, target=nowhere)
    start = model.add_element_var(object_type=node_type, target=nowhere)
    weight = model.add_int_table([[*row, -1] for row in [*problem.weights, [-1] * nowhere]])

    def add(node: int, cost: object, effects: list[object], conditions: list[object]) -> None:
        total = dp.IntExpr.state_cost() + cost
        model.add_transition(dp.Transition(str(node), total, conditions, [(at, node), *effects]))

    for node in problem.sets[0]:
        add(node, 0, [(start, node)], [at == nowhere])
    for index, nodes in enumerate(problem.sets[1:], 1):
        earlier = model.create_set_const(object_type=set_type, value=list(problem.before[index]))
        for node in nodes:
            conditions = [remaining.contains(index), remaining.isdisjoint(earlier)]
            conditions.append(weight[at, node] >= 0)
            add(node, weight[at, node], [(remaining, remaining.remove(index))], conditions)
    model.add_base_case([remaining.is_empty(), weight[at, start] >= 0], cost=weight[at, start])
    into, out_of = cheapest_moves(problem)
    model.add_dual_bound(model.add_int_table(into)[remaining] + into[0])
    model.add_dual_bound(model.add_int_table(out_of)[remaining])

    found = dp.CABS(model, time_limit=seconds, threads=threads, quiet=True).search()
    return Answer(
        [int(step.name) for step in found.transitions], found.is_optimal, found.best_bound
    )


if __name__ == "__main__":
    run_peer(solve)
