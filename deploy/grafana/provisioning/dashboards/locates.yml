apiVersion: 1

providers:
  - name: locates
    type: file
    options:
      path: /var/lib/grafana/dashboards
