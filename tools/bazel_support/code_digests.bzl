"""Tells a program, for each source that registers an algorithm, what machine code it stands on.

Object files, unlike sources, also reflect the compiler, its flags and the system's headers.
"""

_Code = provider(fields = {
    "objects": "A depset of the object files of a library and its dependencies.",
    "registrars": "A depset of struct(sources, objects).",
})

def _code_impl(target, ctx):
    deps = [dep[_Code] for dep in getattr(ctx.rule.attr, "deps", [])]
    own_objects = getattr(target[OutputGroupInfo], "compilation_outputs", depset())
    objects = depset(transitive = [own_objects] + [dep.objects for dep in deps])
    below = depset(transitive = [dep.registrars for dep in deps])
    if not getattr(ctx.rule.attr, "alwayslink", False):
        return [_Code(objects = objects, registrars = below)]

    # It may supply a part of an algorithm that is registered below it.
    sources = [file.path for file in ctx.rule.files.srcs]
    sources += [source for other in below.to_list() for source in other.sources]
    own = struct(sources = tuple(sources), objects = tuple(objects.to_list()))
    return [_Code(objects = objects, registrars = depset([own], transitive = [below]))]

_code = aspect(implementation = _code_impl, attr_aspects = ["deps"])

_SCRIPT = """
set -euo pipefail
{
  echo '#include "baselines/worker/code_digests.h"'
  echo 'const std::map<std::string, std::string> creg::baselines::kCodeDigests = {'
  for row in "${@:2}"; do
    read -ra words <<<"$row"
    digest=$(cat "${words[@]:1}" | sha256sum)
    echo "{\\"${words[0]}\\", \\"${digest:0:16}\\"},"
  done
  echo '};'
} >"$1"
"""

def _code_digests_impl(ctx):
    shared = ctx.attr.shared[_Code].objects.to_list()
    objects_of = {}
    for registrar in ctx.attr.algorithms[_Code].registrars.to_list():
        for source in registrar.sources:
            objects_of.setdefault(source, list(shared)).extend(registrar.objects)
    ctx.actions.run_shell(
        inputs = depset(shared, transitive = [ctx.attr.algorithms[_Code].objects]),
        outputs = [ctx.outputs.out],
        command = _SCRIPT,
        arguments = [ctx.outputs.out.path] + [
            " ".join([source] + sorted({file.path: None for file in objects}))
            for source, objects in objects_of.items()
        ],
        use_default_shell_env = True,
    )

code_digests = rule(
    implementation = _code_digests_impl,
    attrs = {
        "algorithms": attr.label(aspects = [_code]),
        "out": attr.output(doc = "A source that defines kCodeDigests."),
        "shared": attr.label(aspects = [_code], doc = "What every algorithm runs in."),
    },
)
