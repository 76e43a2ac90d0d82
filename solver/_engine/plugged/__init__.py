"""The techniques that hand a choice or an event to a plug-in.

A plug-in's function implements the hook `call_<its role>`. That takes one integer, which its view is made of: an arc,
a variable, or a value as x << VALUE_BITS | a.
"""
