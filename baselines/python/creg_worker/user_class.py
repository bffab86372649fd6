"""The type `python`: a user's class with the interface of ann-benchmarks or VIBE."""

from __future__ import annotations

import inspect
import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker import user_module
from creg_worker.errors import WorkerError
from creg_worker.replacer import Replacer, Rows
from creg_worker.user_answers import Asker, offers, query_methods
from creg_worker.user_arguments import Call, Options, constructor_call, metric_name, substituted
from creg_worker.vectors import Vectors
from creg_worker.wrapper import Batch, BuildContext, Ids, Problem, Setting, padded

Message = dict[str, Any]


def _find(request: Message, dimension: int) -> tuple[Any, Call]:
    """The class that a request names, and how to make an instance of it."""
    path, options = Path(request["module"]), Options(**request.get("options", {}))
    user_class = user_module.find_class(path, request["class"])
    variables = {"@metric": metric_name(request["metric"], options, path), "@dimension": dimension}
    return user_class, constructor_call(user_class, request["parameters"], options, variables)


def _require(owner: Any, request: Message, *methods: str) -> None:
    for name in methods:
        if not offers(owner, name):
            raise WorkerError(
                f"{request['module']}: the class '{request['class']}' has no method '{name}'"
            )


def inspect_class(request: Message) -> Message:
    """The protocol's `inspect`. It makes no instance, since that may start a server."""
    user_class, _ = _find(request, dimension=0)
    if inspect.isclass(user_class) and not hasattr(user_class, "__getattr__"):
        batch = request.get("options", {}).get("batch", False)
        _require(user_class, request, "fit", *query_methods(user_class, batch))
    setter = getattr(user_class, "set_query_arguments", None)
    parameters = inspect.signature(setter).parameters.values() if inspect.isfunction(setter) else []
    names = [one.name for one in parameters if one.kind is one.POSITIONAL_OR_KEYWORD]
    return {"imports": user_module.digest_of_imports(), "search_names": names[1:]}


class UserClass(Replacer):
    native_cosine = True

    def __init__(self, problem: Problem, request: Message) -> None:
        super().__init__(problem)
        self._request = request
        self._options = Options(**request.get("options", {}))
        user_class, call = _find(request, self.base.dimension)
        self._adopt(user_class(*call.arguments, **call.keywords))
        self.explores = offers(self._instance, "query_from")
        self.learns = offers(self._instance, "fit_ood")
        self.note = "" if self._options.batch else "One Python call for each query is timed too."
        self._counted = 0

    def _adopt(self, instance: Any) -> None:
        methods = query_methods(instance, self._options.batch)
        _require(instance, self._request, "fit", *methods)
        self._instance = instance
        self._asker = Asker(instance, methods, self.base.count)

    def prepare(self, vectors: Vectors) -> Any:
        """Under hamming, ann-benchmarks gives its classes booleans."""
        return vectors != 0 if self.metric == "hamming" else vectors

    def _method(self, name: str) -> Any:
        _require(self._instance, self._request, name)
        return getattr(self._instance, name)

    def library(self) -> str:
        return f"{self._request['class']} in {Path(self._request['module']).name}"

    def build(self, context: BuildContext) -> None:
        if context.learn:
            self._instance.fit_ood(self.all_vectors(), *context.learn)
        else:
            self._instance.fit(self.all_vectors())

    def replace(self, removed: Rows, added: Rows, vectors: Vectors) -> None:
        self._method("remove")(removed.astype(np.int64))
        self._method("add")(vectors, added.astype(np.int64))

    def save(self, folder: Path) -> None:
        if not self._options.cache:
            return  # The index stays in this process.
        if offers(self._instance, "save", "load"):
            self._instance.save(str(folder / "index"))
            return
        try:
            with (folder / "instance.pickle").open("wb") as file:
                pickle.dump(self._instance, file, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            raise WorkerError(
                f'{self.library()} cannot be pickled ({error}); for "cache", give it the methods '
                "save(path) and load(path)"
            ) from None

    def load(self, folder: Path) -> None:
        if not self._options.cache:
            return
        if offers(self._instance, "save", "load"):
            # A class method returns the index, where an ordinary one fills in its own.
            loaded = self._instance.load(str(folder / "index"))
            if isinstance(loaded, type(self._instance)):
                self._adopt(loaded)
            return
        with (folder / "instance.pickle").open("rb") as file:
            self._adopt(pickle.load(file))

    resume = load

    def ladder(self, k: int) -> list[Setting]:
        return [{}]

    def configure(self, setting: Setting, k: int) -> None:
        if setting:
            self._method("set_query_arguments")(*substituted(list(setting.values()), {}))

    def search(self, queries: Vectors, k: int) -> Ids:
        return self.timed_search(queries, k).ids

    def timed_search(self, queries: Vectors, k: int) -> Batch:
        queries = self.prepare(queries)
        if self._options.batch:
            return self._asker.all_at_once(queries, k)
        return self._asker.one_by_one(((query,) for query in queries), k)

    def timed_explore(self, vertices: NDArray[np.uint32], queries: Vectors, k: int) -> Batch:
        # The class does not know which row the query is, so it is asked for one more.
        asker = Asker(self._instance, ("query_from",), self.base.count)
        calls = [(query, int(vertices[row, 1])) for row, query in enumerate(self.prepare(queries))]
        batch = asker.one_by_one(calls, min(k + 1, self.base.count))
        others = (ids[ids != vertices[row, 0]][:k] for row, ids in enumerate(batch.ids))
        return replace(batch, ids=padded(others, len(queries), k))

    def forget_work(self) -> None:
        self.work()

    def work(self) -> dict[str, int]:
        """As in ann-benchmarks, "dist_comps" is a running total."""
        facts = self._instance.get_additional() if offers(self._instance, "get_additional") else {}
        if not isinstance(facts, dict) or "dist_comps" not in facts:
            return {}
        before, self._counted = self._counted, int(facts["dist_comps"])
        return {"distance_computations": self._counted - (before if before <= self._counted else 0)}

    def close(self) -> None:
        if offers(self._instance, "done"):
            self._instance.done()
