"""The routing solver of OR-Tools, with guided local search. It uses one thread."""

import importlib

from peer_problem import Answer, Problem, run_peer

FORBIDDEN = 10**9


def first_route(problem: Problem) -> list[int]:
    """Nearest neighbour, as the solver's own constructions fail under dense precedence."""
    route = [problem.sets[0][0]]
    remaining = set(range(1, len(problem.sets)))
    while remaining:
        ready = (index for index in remaining if remaining.isdisjoint(problem.before[index]))
        row = problem.weights[route[-1]]
        _, node, index = min((row[n], n, index) for index in ready for n in problem.sets[index])
        route.append(node)
        remaining.remove(index)
    return route


def solve(problem: Problem, seconds: float, _threads: int) -> Answer:
    cp = importlib.import_module("ortools.constraint_solver.pywrapcp")
    enums = importlib.import_module("ortools.constraint_solver.routing_enums_pb2")
    route = first_route(problem)
    manager = cp.RoutingIndexManager(len(problem.weights), 1, route[0])
    routing = cp.RoutingModel(manager)
    weights = [[FORBIDDEN if weight < 0 else weight for weight in row] for row in problem.weights]
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(weights))
    sets = [[manager.NodeToIndex(node) for node in nodes] for nodes in problem.sets]
    for indices in sets[1:]:
        routing.AddDisjunction(indices)
    # A vehicle has one depot, so the first node of the first set is the start.
    for index in sets[0][1:]:
        routing.AddDisjunction([index], 0)
        routing.ActiveVar(index).SetValue(0)

    if any(problem.before):
        routing.AddConstantDimension(1, len(sets) + 1, True, "step")
        step = routing.GetDimensionOrDie("step")
        solver = routing.solver()
        places = [solver.Sum([step.CumulVar(i) * routing.ActiveVar(i) for i in s]) for s in sets]
        for later, earlier in enumerate(problem.before):
            for direct in earlier.difference(*(problem.before[other] for other in earlier)):
                solver.Add(places[direct] < places[later])

    parameters = cp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = enums.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    routing.CloseModelWithParameters(parameters)
    first = routing.ReadAssignmentFromRoutes([[manager.NodeToIndex(n) for n in route[1:]]], True)
    found = routing.SolveFromAssignmentWithParameters(first, parameters)
    nodes = []
    index = routing.Start(0)
    while found and not routing.IsEnd(index):
        nodes.append(manager.IndexToNode(index))
        index = found.Value(routing.NextVar(index))
    return Answer(nodes)


if __name__ == "__main__":
    run_peer(solve)
