<instance>
