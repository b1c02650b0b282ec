"""Turns the overlay's size expressions, and gl.xml's simple lengths, into C++."""

import ast

from model import Command


class _Unusable(Exception):
    pass


def _translate(node: ast.expr, command: Command) -> str:
    match node:
        case ast.Constant(value=int(number)):
            return str(number)
        case ast.Name(id=name) if name.startswith("GL_"):
            return name
        case ast.Name(id=name) if command.index_of(name) >= 0:
            index = command.index_of(name)
            if command.parameters[index].indirection == 0:
                return f"Number(args[{index}])"
        case ast.BinOp(op=ast.Mult(), left=left, right=right):
            return f"times({_translate(left, command)}, {_translate(right, command)})"
        case ast.Call(func=ast.Name(id=name), args=arguments) if name != "COMPSIZE":
            return f"rules.{name}({', '.join(_translate(a, command) for a in arguments)})"
    raise _Unusable


def translate(expression: str, command: Command) -> str:
    """The C++ for an expression, or "" if it is not one that this command can evaluate."""
    try:
        return _translate(ast.parse(expression, mode="eval").body, command)
    except (_Unusable, SyntaxError):
        return ""
