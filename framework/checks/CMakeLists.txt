chyle_framework_part(chyle_kernel)
chyle_hot_sources()
