global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The rules take this job to be the servers of one journal. List each, not a load balancer.
  - job_name: locates
    static_configs:
      - targets: ["locates:9464"]
