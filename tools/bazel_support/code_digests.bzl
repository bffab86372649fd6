"""Tells a program, for each source that registers an algorithm, what machine code it stands on.

Object files, unlike sources, also reflect the compiler, its flags and the system's headers.
"""

_Registrars = provider(fields = {"all": "A depset of struct(sources, objects)."})

def _objects(target):
    return tuple([
        file
        for linked in target[CcInfo].linking_context.linker_inputs.to_list()
        for library in linked.libraries
        for file in library.pic_objects or library.objects or []
    ])

def _registrars_impl(target, ctx):
    below = depset(transitive = [dep[_Registrars].all for dep in getattr(ctx.rule.attr, "deps", [])])
    if not getattr(ctx.rule.attr, "alwayslink", False):
        return [_Registrars(all = below)]

    # It may supply a part of an algorithm that is registered below it.
    sources = [file.path for file in ctx.rule.files.srcs]
    sources += [source for other in below.to_list() for source in other.sources]
    own = struct(sources = tuple(sources), objects = _objects(target))
    return [_Registrars(all = depset([own], transitive = [below]))]

_registrars = aspect(implementation = _registrars_impl, attr_aspects = ["deps"])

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
    shared = _objects(ctx.attr.shared)
    objects_of = {}
    for registrar in ctx.attr.algorithms[_Registrars].all.to_list():
        for source in registrar.sources:
            objects_of.setdefault(source, list(shared)).extend(registrar.objects)
    ctx.actions.run_shell(
        inputs = depset(shared + _objects(ctx.attr.algorithms)),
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
        "algorithms": attr.label(aspects = [_registrars]),
        "out": attr.output(doc = "A source that defines kCodeDigests."),
        "shared": attr.label(doc = "What every algorithm runs in."),
    },
)
