chyle_framework_part(chyle_checks chyle_inputs chyle_store chyle_report hwy::hwy)
